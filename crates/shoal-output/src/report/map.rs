//! The report's map: its data, and the script that draws it.

use serde_json::{Value, json};
use shoal_plot::{ColourMap, Page, Palette, significant};

use super::clock;
use super::layers::{Layers, where_wet};
use super::records::Records;
use crate::Job;
use crate::error::Result;
use crate::packing::pack;
use crate::playback::Playback;
use crate::raster::Grid;

/// The most that the frames may add to the page.
const FRAME_BYTES: usize = 2_500_000;
/// More walls than this would hide the map.
const MOST_WALLS: usize = 20_000;
/// The longer side of the picture that is shown where scripts are not run.
const STILL_PIXELS: usize = 700;

fn placement(grid: &Grid) -> Value {
    json!({ "west": grid.north_west[0], "north": grid.north_west[1], "cell": grid.cell, "columns": grid.columns, "rows": grid.rows })
}

fn walls(job: &Job) -> Vec<[[f64; 2]; 2]> {
    let mesh = job.problem.mesh();
    let faces =
        (0..mesh.element_count()).flat_map(|element| (0..3).map(move |face| (element, face)));
    let ends = faces
        .filter(|&(element, face)| mesh.is_interior_wall(element, face))
        .map(|(element, face)| [face, (face + 1) % 3].map(|corner| mesh.corners(element)[corner]));
    // Each wall is the face of two elements, which run opposite ways along it.
    let walls: Vec<_> = ends.filter(|[from, to]| from < to).collect();
    if walls.len() > MOST_WALLS {
        Vec::new()
    } else {
        walls
    }
}

fn still(job: &Job, layers: &Layers, film: f32) -> String {
    let Grid { columns, rows, .. } = layers.grid;
    let stride = columns.max(rows).div_ceil(STILL_PIXELS);
    let thinned = |values: &[f32]| {
        values
            .chunks(columns)
            .step_by(stride)
            .flat_map(|row| row.iter().step_by(stride).copied())
            .collect::<Vec<_>>()
    };
    let depth = thinned(&layers.max_depth);
    ColourMap::new(
        "Maximum depth",
        job.problem.mesh().bounds(),
        columns.div_ceil(stride),
        where_wet(depth.iter().copied(), &depth, film),
    )
    .size(920.0, 620.0)
    .palette(Palette::Water)
    .label("m")
    .ground(thinned(&layers.ground))
    .svg()
}

/// The two modules as one, since the page is a single file.
fn script() -> String {
    let view = include_str!("map-view.js").split_inclusive('\n');
    let view = view.filter(|line| !line.starts_with("import "));
    [include_str!("map-data.js")]
        .into_iter()
        .chain(view)
        .collect()
}

/// What the map's marks mean, for those that it has.
fn key(job: &Job, layers: &Layers, records: &Records, playback: Option<&Playback>) -> String {
    let side = |grid: &Grid| significant(grid.cell[0], 2);
    let coarser = playback.map_or(String::new(), |playback| {
        format!(" The animation is coarser, at {} m.", side(&playback.grid))
    });
    let film = layers.film(job.arrival_depth()).into();
    let marks = [
        (
            layers.arrival.contains(&0.0),
            " Grey is the water that was there at the start, and a dark line its shore.",
        ),
        (
            job.problem.structure_lines().next().is_some(),
            " Weirs, culverts and pumps are orange.",
        ),
        (!job.sections.is_empty(), " Sections are purple."),
        (
            !records.gauges.is_empty(),
            " Dots are gauges, which show only their number where a name would hide water.",
        ),
        (
            records.gauges.iter().any(|record| record.is_dry(film)),
            " A white one stays dry.",
        ),
    ];
    let marks: String = marks
        .into_iter()
        .filter_map(|(is_shown, text)| is_shown.then_some(text))
        .collect();
    format!(
        "North is up, and the map shows detail down to {} m.{coarser}{marks}",
        side(&layers.grid)
    )
}

pub(super) fn show(
    page: &mut Page,
    job: &Job,
    layers: &Layers,
    records: &Records,
    playback: Option<&Playback>,
) -> Result {
    let (film, (time_unit, seconds)) = (layers.film(job.arrival_depth()), clock::unit(job));
    let pictures = playback
        .map(|playback| playback.read_back(FRAME_BYTES))
        .transpose()?
        .unwrap_or_default();
    let frames = pictures.iter().map(|(time, depth, speed)| json!({ "label": clock::label(job, *time), "depth": depth, "speed": speed }));
    let gauges = job.plan.gauges.iter().zip(&records.gauges).map(|(gauge, record)| json!({ "name": gauge.name, "at": gauge.position, "isDry": record.is_dry(film.into()) }));
    let colours = |palette: Palette| {
        (0..64)
            .map(|step| palette.colour(f64::from(step) / 63.0))
            .collect::<Vec<_>>()
    };
    let data = json!({
        "grid": placement(&layers.grid),
        "ground": pack(&layers.ground, 10_000.0),
        "depth": pack(&layers.max_depth, 5000.0),
        "speed": pack(&layers.max_speed, 200.0),
        "hazard": pack(&layers.hazard, 300.0),
        "arrival": pack(&layers.arrival.iter().map(|time| time / seconds as f32).collect::<Vec<_>>(), 500.0),
        // Apart from the times, whose rounding would take an early arrival for 0.
        "wetAtFirst": pack(&layers.arrival.iter().map(|&time| f32::from(time == 0.0)).collect::<Vec<_>>(), 2.0),
        "timeUnit": time_unit,
        "film": film,
        "frameGrid": placement(playback.map_or(&layers.grid, |playback| &playback.grid)),
        "frames": frames.collect::<Vec<_>>(),
        "gauges": gauges.collect::<Vec<_>>(),
        "sections": job.sections.iter().map(|(name, points)| json!({ "name": name, "points": points })).collect::<Vec<_>>(),
        "structures": job.problem.structure_lines().map(|(name, points)| json!({ "name": name, "points": points })).collect::<Vec<_>>(),
        "walls": walls(job),
        "palettes": { "water": colours(Palette::Water), "heat": colours(Palette::Heat), "viridis": colours(Palette::Viridis) },
    });
    // Nothing in a name can then end the element.
    let data = data
        .to_string()
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026");
    page.heading("Map").markup(&format!(
        "{}<noscript><figure>{}</figure></noscript>\n<script type=\"application/json\" id=\"map-data\">{data}</script>\n<script type=\"module\">\n{}</script>\n",
        include_str!("map.html"),
        still(job, layers, film),
        script(),
    ));
    page.note(&key(job, layers, records, playback));
    Ok(())
}
