//! The report's maps, or in 1D its profiles.

use shoal::Simulation;
use shoal_plot::{Axis, Chart, ColourMap, Page, Palette, Series, significant};

use crate::Job;
use crate::maxima::Maxima;
use crate::point::{Element, Point, Range};
use crate::raster::Grid;

/// A map's width on the page, if two share a row and if one is so flat that it takes its own.
const MAP_WIDTHS: [f64; 2] = [390.0, 920.0];
const MAP_HEIGHT: f64 = 390.0;
const FLAT: f64 = 0.3;
const PROFILE_POINTS: usize = 1000;
/// More gauges or walls than this would hide the map.
const MOST_MARKERS: usize = 40;
const MOST_WALLS: usize = 5000;

pub(super) struct Views {
    grid: Grid,
    max_depth: Vec<f32>,
    max_speed: Vec<f32>,
    arrival: Vec<f32>,
    bed: Vec<f32>,
    depth: Vec<f32>,
}

impl Views {
    /// Collective.
    pub fn gather(simulation: &Simulation, maxima: &Maxima) -> Self {
        let mesh = simulation.mesh();
        let [low, high] = mesh.bounds();
        let aspect = (high[1] - low[1]) / (high[0] - low[0]);
        let width = MAP_WIDTHS[usize::from(aspect < FLAT)];
        let size = [
            width.min(MAP_HEIGHT / aspect),
            MAP_HEIGHT.min(width * aspect),
        ];
        let size = if mesh.dimension() == 1 {
            [PROFILE_POINTS, 1]
        } else {
            size.map(|side| side.max(24.0) as usize)
        };
        let grid = Grid::fitted(mesh, size);
        let [max_depth, max_speed, arrival, bed, depth] = grid.sample(simulation, |local| {
            let (peaks, present) = (
                maxima.reader(simulation, local),
                Element::of(simulation, local),
            );
            move |point: &Point| {
                let worst = peaks(point);
                let depth = present.depth_over(point, worst.ground);
                [worst.depth, worst.speed, worst.arrival, worst.ground, depth]
            }
        });
        Self {
            grid,
            max_depth,
            max_speed,
            arrival,
            bed,
            depth,
        }
    }

    pub fn show(&self, page: &mut Page, job: &Job) {
        let threshold = significant(job.arrival_depth(), 3);
        if job.problem.mesh().dimension() == 1 {
            page.heading("Profiles").figures(self.profiles());
        } else {
            page.heading("Maps").figures(self.maps(job));
        }
        page.note(&format!(
            "The water has arrived once it is deeper than {threshold} m."
        ));
    }

    /// The surface above the bed where `depth` is more than a film.
    fn surface(&self, depth: &[f32], film: f32) -> Vec<f32> {
        only_where(
            depth.iter().zip(&self.bed).map(|(depth, bed)| depth + bed),
            depth,
            film,
        )
    }

    fn maps(&self, job: &Job) -> Vec<String> {
        let mesh = job.problem.mesh();
        let faces =
            (0..mesh.element_count()).flat_map(|element| (0..3).map(move |face| (element, face)));
        let mut walls: Vec<_> = faces
            .filter(|&(element, face)| mesh.is_interior_wall(element, face))
            .map(|(element, face)| {
                [face, (face + 1) % 3].map(|corner| mesh.corners(element)[corner])
            })
            .collect();
        if walls.len() > MOST_WALLS {
            walls.clear();
        }
        let map = |title: &str, unit: &str, palette: Palette, values: Vec<f32>| {
            let map = ColourMap::new(title, mesh.bounds(), self.grid.columns, values)
                .size(self.grid.columns as f64, self.grid.rows as f64)
                .palette(palette)
                .label(unit)
                .ground(self.bed.clone())
                .lines(walls.iter().copied());
            let gauges = job.plan.gauges.iter().take(MOST_MARKERS);
            gauges
                .fold(map, |map, gauge| map.marker(&gauge.name, gauge.position))
                .svg()
        };
        // Films are left out, unless they are all there is, as under light rain.
        let film = job.arrival_depth().min(0.02 * range(&self.max_depth).high) as f32;
        let flooded = |values: &[f32]| only_where(values.iter().copied(), &self.max_depth, film);
        let mut maps = vec![
            map(
                "Maximum depth",
                "m",
                Palette::Water,
                flooded(&self.max_depth),
            ),
            map(
                "Maximum speed",
                "m/s",
                Palette::Heat,
                flooded(&self.max_speed),
            ),
        ];
        if range(&self.arrival).high > 0.0 {
            maps.push(map(
                "Arrival time",
                "s",
                Palette::Viridis,
                self.arrival.clone(),
            ));
        }
        maps.push(map(
            "Highest surface",
            "m",
            Palette::Viridis,
            self.surface(&self.max_depth, film),
        ));
        maps.push(map(
            "Surface at the end",
            "m",
            Palette::Viridis,
            self.surface(&self.depth, film),
        ));
        if range(&self.bed).high > range(&self.bed).low {
            maps.push(map("Bed", "m", Palette::Viridis, self.bed.clone()));
        }
        maps
    }

    fn profiles(&self) -> Vec<String> {
        let line = |label: &str, values: &[f32]| {
            let points = values
                .iter()
                .enumerate()
                .map(|(k, &value)| [self.grid.centre(k, 0)[0], value.into()]);
            Series::line(label, points)
        };
        let chart =
            |title: &str, unit: &str| Chart::new(title, Axis::linear("x (m)"), Axis::linear(unit));
        let elevations = [
            line("at the end", &self.surface(&self.depth, 0.0)),
            line("highest", &self.surface(&self.max_depth, 0.0)).dashed(),
            line("bed", &self.bed).grey(),
        ];
        vec![
            chart("Surface", "m").all(elevations).svg(),
            chart("Maximum depth", "m")
                .series(line("", &self.max_depth))
                .svg(),
            chart("Maximum speed", "m/s")
                .series(line("", &self.max_speed))
                .svg(),
            chart("Arrival time", "s")
                .series(line("", &self.arrival))
                .svg(),
        ]
    }
}

fn range(values: &[f32]) -> Range {
    Range::of(values.iter().map(|&value| value.into()))
}

fn only_where(values: impl Iterator<Item = f32>, depth: &[f32], film: f32) -> Vec<f32> {
    values
        .zip(depth)
        .map(|(value, &depth)| if depth > film { value } else { f32::NAN })
        .collect()
}
