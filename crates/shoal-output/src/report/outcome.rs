//! The figures that open the report: how much land was flooded, and how badly.

use shoal_plot::significant;

use super::layers::Layers;

/// Names and values. They are of the land that was dry at the start, or of all water if none was flooded.
pub(super) fn facts(layers: &Layers, is_profile: bool) -> [(&'static str, String); 3] {
    let flooded = || (0..layers.arrival.len()).filter(|&cell| layers.arrival[cell] > 0.0);
    let count = flooded().count();
    let greatest = |values: &[f32], unit: &str| {
        let most = match count {
            0 => values.iter().copied().fold(0.0, f32::max),
            _ => flooded().map(|cell| values[cell]).fold(0.0, f32::max),
        };
        format!("{} {unit}", significant(most.into(), 3))
    };
    let [width, height] = layers.grid.cell;
    let (extent, [depth, speed]) = match count {
        0 => ("none".to_owned(), ["Greatest depth", "Greatest speed"]),
        _ => (
            match is_profile {
                true => format!("{} m", significant(count as f64 * width, 3)),
                false => area(count as f64 * width * height),
            },
            ["Greatest depth on it", "Greatest speed on it"],
        ),
    };
    [
        ("Land flooded", extent),
        (depth, greatest(&layers.max_depth, "m")),
        (speed, greatest(&layers.max_speed, "m/s")),
    ]
}

fn area(square_metres: f64) -> String {
    let (size, unit) = match square_metres {
        1e6.. => (1e6, "km²"),
        1e4.. => (1e4, "ha"),
        _ => (1.0, "m²"),
    };
    format!("{} {unit}", significant(square_metres / size, 3))
}
