//! A grid of values as a short line of text, which the report's script unpacks.

use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::ZlibEncoder;

use crate::point::Range;

/// `low step data`. A value is `low + step (code - 1)`, and the code 0 stands for none. The data are
/// the differences between successive 16-bit codes, all low bytes first, in zlib and base64.
///
/// The step is the largest round number that parts the values' range into `levels`, of at most 26,000.
pub(crate) fn pack(values: &[f32], levels: f64) -> String {
    let range = Range::of(values.iter().map(|&value| value.into()));
    let (low, span) = if range.is_empty() {
        (0.0, 0.0)
    } else {
        (range.low, range.high - range.low)
    };
    let finest = (span / levels).max(1e-12);
    let power = 10_f64.powf(finest.log10().floor());
    let step = [5.0, 2.0]
        .into_iter()
        .map(|times| times * power)
        .find(|&step| step <= finest)
        .unwrap_or(power);
    let (mut bytes, mut last) = (vec![0; 2 * values.len()], 0_u16);
    let (lows, highs) = bytes.split_at_mut(values.len());
    for ((&value, low_byte), high_byte) in values.iter().zip(lows).zip(highs) {
        let code = if value.is_nan() {
            0
        } else {
            (1.5 + (f64::from(value) - low) / step) as u16
        };
        // With an offset, small differences of either sign have the same high byte.
        [*low_byte, *high_byte] = code.wrapping_sub(last).wrapping_add(128).to_le_bytes();
        last = code;
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let packed = encoder
        .write_all(&bytes)
        .and_then(|()| encoder.finish())
        .expect("writing to memory succeeds");
    format!(
        "{low:e} {step:e} {}",
        base64::engine::general_purpose::STANDARD.encode(packed)
    )
}
