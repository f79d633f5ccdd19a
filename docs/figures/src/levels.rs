//! Local steps on a mesh that is graded towards a pier.

use shoal::{Field, Problem, Scheme, Settings, Simulation, Steps};
use shoal_geo::Polygon;
use shoal_plot::Palette;

use crate::Result;
use crate::canvas::Canvas;

const SIZE: [f64; 2] = [300.0, 120.0];
const PIXELS_A_METRE: f64 = 2.0;

pub fn draw() -> Result<String> {
    let rectangle = |[left, right]: [f64; 2], [bottom, top]: [f64; 2]| {
        vec![[left, bottom], [right, bottom], [right, top], [left, top]]
    };
    let polygon = Polygon::new(rectangle([0.0, SIZE[0]], [0.0, SIZE[1]]), 20.0)
        .hole(rectangle([96.0, 104.0], [56.0, 64.0]), "pier")
        .refine(rectangle([90.0, 110.0], [50.0, 70.0]), 4.0);
    let problem = Problem::new(polygon.mesh()?.plain().clone())
        .bed(Field::of_space(|x, _| -8.0 + 7.7 * x / SIZE[0]))
        .surface(Field::of_space(|x, _| 0.1 * (x / 50.0).cos()));
    let mut settings = Settings::new(Scheme::Shoreline, 1);
    settings.steps = Steps::Local;
    let mut simulation = Simulation::new(&problem, &settings)?;
    for _ in 0..100 {
        simulation.step(f64::MAX)?;
    }

    let place = |[x, y]: [f64; 2]| {
        [
            10.0 + PIXELS_A_METRE * x,
            10.0 + PIXELS_A_METRE * (SIZE[1] - y),
        ]
    };
    let levels: Vec<_> = (0..simulation.elements().len())
        .map(|local| simulation.step_level(local))
        .collect();
    let finest = levels.iter().copied().max().unwrap_or(0);
    let mut canvas = Canvas::default();
    for level in 0..=finest {
        let [red, green, blue] = Palette::Heat.colour(level as f64 / finest as f64);
        let style =
            format!(r##"fill="rgb({red},{green},{blue})" stroke="#66727f" stroke-width="0.4""##);
        let members = simulation
            .elements()
            .iter()
            .zip(&levels)
            .filter(|(_, own)| **own == level);
        let outlines = members.map(|(&element, _)| {
            let [a, b, c] = simulation.mesh().corners(element as usize).map(place);
            [a, b, c, a]
        });
        canvas.paths(outlines, &style);
        let (left, top) = (625.0, 40.0 + 22.0 * level as f64);
        canvas.paths([rectangle([left, left + 14.0], [top, top + 14.0])], &style);
        canvas.text([left + 22.0, top + 11.0], &(1 << level).to_string());
    }
    canvas.text([625.0, 26.0], "Steps taken");
    Ok(canvas.svg([710.0, 260.0]))
}
