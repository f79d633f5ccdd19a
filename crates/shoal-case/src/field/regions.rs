//! Fields that take other values within outlines.

use std::sync::Arc;

use shoal::Field;
use shoal_geo::Area;

use super::quantity::{Quantity, Time};
use crate::entry::Entry;
use crate::shape;

type Places<'a> = &'a dyn Fn() -> Vec<[f64; 2]>;

/// Reads a field that is needed at some places.
pub(super) type ReadField<'a> = &'a dyn Fn(&Entry, Quantity, Places) -> Option<Field>;

/// The outlines of all the regions, in one index.
struct Outlines {
    area: Area,
    /// The region that each ring belongs to.
    owners: Vec<usize>,
}

impl Outlines {
    /// The topmost region that holds a point, of those beneath `limit`.
    fn top(&self, point: [f64; 2], limit: usize) -> Option<usize> {
        let mut top = None;
        self.area.visit_rings_around(point, |ring| {
            top = top.max(Some(self.owners[ring]).filter(|&region| region < limit));
        });
        top
    }
}

/// `{ value, regions = [{ outline, value or add }] }`, with later regions on top.
pub(super) fn read(
    entry: &Entry,
    quantity: Quantity,
    places: Places,
    read: ReadField,
) -> Option<Field> {
    let outside = entry.allow(&["value", "regions"]).require("value");
    let outside = outside.and_then(|value| read(&value, quantity, places));
    let Some(list) = entry.get("regions") else {
        return outside;
    };
    if !quantity.has_place {
        return list.fail("is a total, so it cannot differ by region");
    }
    let (regions, rings): (Vec<_>, Vec<_>) = list.list(outline)?.into_iter().unzip();
    let owners = rings.iter().enumerate();
    let outlines = Arc::new(Outlines {
        owners: owners
            .flat_map(|(region, rings)| vec![region; rings.len()])
            .collect(),
        area: Area::new(rings.concat()),
    });
    let (places, mut inside) = (places(), vec![Vec::new(); regions.len()]);
    for &place in &places {
        outlines
            .area
            .visit_rings_around(place, |ring| inside[outlines.owners[ring]].push(place));
    }
    let mut empty = regions
        .iter()
        .zip(&inside)
        .filter(|(_, inside)| inside.is_empty());
    if let Some((first, _)) = empty.next().filter(|_| !places.is_empty()) {
        let others = match empty.count() {
            0 => String::new(),
            count => format!("; so do {count} more"),
        };
        first.warn(format!(
            "this region holds none of the mesh's nodes, and has no effect{others}"
        ));
    }

    let layer = |(region, inside): (&Entry, &Vec<[f64; 2]>)| {
        let given = region.one_of(&["value", "add"])?;
        let adds = given.name == "add";
        if adds && !matches!(quantity.time, Time::Never | Time::AtStart) {
            return given.fail("applies only to what is fixed in time; give the region's `value`");
        }
        let may_be_negative = adds || quantity.may_be_negative;
        Some((
            read(
                &given,
                Quantity {
                    may_be_negative,
                    ..quantity
                },
                &|| inside.clone(),
            )?,
            adds,
        ))
    };
    let layers: Vec<_> = regions
        .iter()
        .zip(&inside)
        .map(layer)
        .collect::<Option<_>>()?;
    let (count, outside) = (layers.len(), outside?);
    if layers.iter().all(|(_, adds)| !adds) {
        let fields = layers.into_iter().map(|(field, _)| field).chain([outside]);
        let pick = move |x, y| outlines.top([x, y], count).unwrap_or(count);
        return Some(Field::choosing(fields.collect(), pick));
    }
    let parts = layers.iter().map(|(field, _)| field).chain([&outside]);
    let pixel = parts.filter_map(Field::pixel).reduce(f64::min);
    let field = Field::of_space(move |x, y| {
        let (mut added, mut limit) = (0.0, count);
        while let Some(region) = outlines.top([x, y], limit) {
            let (field, adds) = &layers[region];
            (added, limit) = (added + field.at(x, y, 0.0), region);
            if !adds {
                return quantity.rounded(added);
            }
        }
        quantity.rounded(added + outside.at(x, y, 0.0))
    });
    for &place @ [x, y] in inside.iter().flatten() {
        if let Some(fault) = quantity.fault(field.at(x, y, 0.0)) {
            return list.fail(format!("the sum {fault} at {}", shoal_mesh::Place(place)));
        }
    }
    Some(pixel.into_iter().fold(field, Field::with_pixel))
}

fn outline<'a>(region: &Entry<'a>) -> Option<(Entry<'a>, Vec<shape::Points>)> {
    if !region.is_table() {
        return region.expected("{ outline = ..., value = ... }");
    }
    let outline = region
        .allow(&["outline", "value", "add"])
        .require("outline")?;
    Some((region.clone(), shape::region(&outline)?))
}
