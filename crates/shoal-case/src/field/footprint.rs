//! Where the terrain has data, before there is a mesh.

use shoal_geo::{Footprint, Terrain, TerrainFile};

use super::spec::FileSpec;
use crate::coordinates;
use crate::input::Content;

pub(super) fn read(spec: &FileSpec, size: f64) -> Option<Footprint> {
    let (document, named) = (spec.entry.document, spec.entry.require("file")?);
    let (paths, mut layers) = (named.paths()?, Vec::new());
    for path in &paths {
        let file = document.check(match named.content(path)? {
            Content::Raster(start, _) => TerrainFile::on_disk(&start, path, &spec.wanted()),
            Content::Bytes(bytes) => TerrainFile::from_bytes(bytes, path, &spec.wanted()),
        })?;
        let bounds = file.bounds();
        let transform = coordinates::transform(spec.entry, path, file.declared(), bounds)?;
        layers.push(
            document
                .check(file.read(&[bounds]))?
                .converted(transform, 1.0),
        );
    }
    let footprint = Footprint::new(&Terrain::stacked(layers), size);
    let mut footprint = footprint.or_else(|| {
        spec.fail(
            &paths[0],
            "has no data to draw an outline around".to_owned(),
        )
    })?;
    if spec.reach().is_some() {
        footprint.voids.clear();
    }
    if let Some(first) = footprint.voids.first() {
        footprint.warnings.push(format!(
            "{} void(s) in its data, the first at {}, become holes in the mesh; `fill` bridges them instead",
            footprint.voids.len(),
            shoal_mesh::Place(first[0])
        ));
    }
    footprint
        .warnings
        .iter()
        .for_each(|warning| document.warn(&paths[0], warning));
    Some(footprint)
}
