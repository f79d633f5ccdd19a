//! What GDAL and ArcGIS keep beside a raster: `.aux.xml`, `.prj` and a world file.

use std::path::Path;

use shoal_text::{InputError, parse_number, quoted};

use crate::Declaration;

/// Each of these outranks what the raster itself says.
#[derive(Default)]
pub(super) struct Sidecar {
    pub system: Option<Declaration>,
    pub unit: Option<String>,
    pub no_data: Option<f64>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// GDAL's `[x, dx, turn, y, turn, dy]`, from the first cell's outer corner.
    pub placement: Option<[f64; 6]>,
}

/// The file's extension with another after it.
pub(super) fn appended(path: &Path, extension: &str) -> String {
    match path.extension() {
        Some(own) => format!("{}.{extension}", own.display()),
        None => extension.to_owned(),
    }
}

fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let words = text
        .split([',', ' ', '\t', '\n'])
        .filter(|word| !word.is_empty());
    words
        .map(parse_number)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

impl Sidecar {
    /// From `.aux.xml`, for a band counted from 1.
    pub(super) fn read(raster: &Path, band: usize) -> Result<Self, InputError> {
        let Some((path, text)) = Declaration::beside(raster, &appended(raster, "aux.xml"))? else {
            return Ok(Self::default());
        };
        let document = roxmltree::Document::parse(&text).map_err(|cause| {
            InputError::new(
                &path,
                format!("is not valid XML: {cause}; mend or remove it"),
            )
            .on_line(cause.pos().row as usize)
        })?;
        let root = document.root_element();
        let own = root.children().find(|node| {
            node.has_tag_name("PAMRasterBand")
                && node
                    .attribute("band")
                    .map_or(1, |band| band.parse().unwrap_or(0))
                    == band
        });
        let text_of = |parent: Option<roxmltree::Node>, name: &str| {
            let text = parent?
                .children()
                .find(|node| node.has_tag_name(name))?
                .text()?
                .trim();
            Some(text.to_owned()).filter(|text| !text.is_empty())
        };
        let unreadable = |name: &str, text: &str| {
            InputError::new(
                &path,
                format!("its {name} is {}, which is not numeric", quoted(text)),
            )
        };
        let number = |name: &str| {
            text_of(own, name)
                .map(|text| parse_number(&text).ok_or_else(|| unreadable(name, &text)))
                .transpose()
        };
        let of_esri = root
            .descendants()
            .find(|node| node.has_tag_name("SpatialReference"));
        Ok(Self {
            system: text_of(Some(root), "SRS")
                .or(text_of(of_esri, "WKT"))
                .map(|text| Declaration::of_system(&text)),
            unit: text_of(own, "UnitType"),
            no_data: number("NoDataValue")?,
            scale: number("Scale")?,
            offset: number("Offset")?,
            placement: text_of(Some(root), "GeoTransform")
                .map(|text| six_numbers(&text).ok_or_else(|| unreadable("GeoTransform", &text)))
                .transpose()?,
        })
    }

    /// What is declared in the end, given what the raster says. A `.prj` file counts if nothing else names a system.
    pub(super) fn declaration(
        &self,
        raster: &Path,
        own: Declaration,
    ) -> Result<Declaration, InputError> {
        let system = match (&self.system, &own.crs) {
            (None, None | Some(Err(_))) => Declaration::in_prj_beside(raster)?,
            (system, _) => system.clone(),
        };
        let mut declared = match system {
            Some(system) => Declaration {
                unit: system.unit.or(own.unit),
                is_downward: system.is_downward || own.is_downward,
                crs: system.crs,
                ..own
            },
            None => own,
        };
        declared.unit = self.unit.clone().or(declared.unit);
        Ok(declared)
    }
}

/// The placement in a TIFF's world file, which counts from the first cell's centre.
pub(super) fn world_file(raster: &Path) -> Result<Option<[f64; 6]>, InputError> {
    for extension in ["tfw", "tifw", "wld"] {
        if let Some((path, text)) = Declaration::beside(raster, extension)? {
            let [dx, a, b, dy, x, y] = six_numbers(&text)
                .ok_or_else(|| InputError::new(path, "does not hold six numbers"))?;
            return Ok(Some([x - 0.5 * dx, dx, b, y - 0.5 * dy, a, dy]));
        }
    }
    Ok(None)
}
