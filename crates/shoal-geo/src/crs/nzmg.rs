//! The New Zealand Map Grid, which proj4rs lacks: a complex polynomial in isometric latitude and
//! longitude (Reilly 1973), with the coefficients that Land Information New Zealand publishes.

use crate::plane::Point;

const RADIUS: f64 = 6_378_388.0;
const ORIGIN: Point = [173.0, -41.0];
const FALSE_ORIGIN: Point = [2_510_000.0, 6_023_150.0];
/// Latitude counts in 100,000 seconds of arc.
const PER_DEGREE: f64 = 0.036;

const TO_ISOMETRIC: [f64; 10] = [
    0.6399175073,
    -0.1358797613,
    0.063294409,
    -0.02526853,
    0.0117879,
    -0.0055161,
    0.0026906,
    -0.001333,
    0.00067,
    -0.00034,
];
/// Each is `[real, imaginary]`.
const TO_GRID: [[f64; 2]; 6] = [
    [0.7557853228, 0.0],
    [0.249204646, 0.003371507],
    [-0.001541739, 0.04105856],
    [-0.10162907, 0.01727609],
    [-0.26623489, -0.36249218],
    [-0.6870983, -1.1651967],
];

/// `None` far from New Zealand, where the series mean nothing.
pub(super) fn project([longitude, latitude]: Point) -> Option<Point> {
    let (east, north) = (
        (longitude - ORIGIN[0] + 180.0).rem_euclid(360.0) - 180.0,
        latitude - ORIGIN[1],
    );
    let isometric = TO_ISOMETRIC
        .iter()
        .rfold(0.0, |sum, term| (sum + term) * PER_DEGREE * north);
    let [up, across] = TO_GRID.iter().rfold([0.0; 2], |sum, term| {
        let [re, im] = [sum[0] + term[0], sum[1] + term[1]];
        [
            re * isometric - im * east.to_radians(),
            re * east.to_radians() + im * isometric,
        ]
    });
    (east.hypot(north) < 15.0).then_some([
        FALSE_ORIGIN[0] + RADIUS * across,
        FALSE_ORIGIN[1] + RADIUS * up,
    ])
}

/// By correcting a guess with the lengths of a degree at the origin.
pub(super) fn unproject(point: Point) -> Option<Point> {
    const METRES_IN_DEGREE: Point = [84_139.0, 111_057.0];
    (0..40).try_fold(ORIGIN, |guess, _| {
        let reached = project(guess)?;
        Some([0, 1].map(|k| guess[k] + (point[k] - reached[k]) / METRES_IN_DEGREE[k]))
    })
}
