//! Words for a mesh that does not follow its terrain.

use shoal::TerrainFit;
use shoal_mesh::Place;
use shoal_plot::significant;

/// A missed crest or channel is reported from this height, and false pits from this depth over the whole mesh.
const NOTABLE_CREST: f64 = 0.25;
const NOTABLE_PITS: f64 = 1e-3;

/// A warning for each notable fault of a mesh of this area.
pub fn terrain_warnings(fit: &TerrainFit, area: f64) -> Vec<String> {
    const ADVICE: &str = "the terrain is finer than the mesh, so `scheme.name = \"subgrid\"` is the better choice, as it sees every pixel and not only the nodes; or, in [mesh.polygon], add `breaklines` along it, or refine to a closer `bed_tolerance`";
    let crest = (fit.missed_crest > NOTABLE_CREST).then(|| format!(
        "the mesh misses a crest at {}: the terrain rises {} m above the nodes on both sides, so water may leak through; {ADVICE}",
        Place(fit.crest_at), significant(fit.missed_crest, 2)
    ));
    let pits = (fit.trapped_volume > NOTABLE_PITS * area).then(|| format!(
        "the mesh would hold {} m³ in pits that the terrain lacks; the deepest, of {} m, is in the valley at {}; {ADVICE}",
        significant(fit.trapped_volume, 2), significant(fit.trapped_depth, 2), Place(fit.pit_at)
    ));
    // A dammed channel shows as pits too, and one warning of it is enough.
    let channel = (fit.missed_channel > NOTABLE_CREST && pits.is_none()).then(|| format!(
        "the mesh misses a channel at {}: the terrain dips {} m below the nodes on both sides, so they may dam it; {ADVICE}",
        Place(fit.channel_at), significant(fit.missed_channel, 2)
    ));
    crest.into_iter().chain(pits).chain(channel).collect()
}
