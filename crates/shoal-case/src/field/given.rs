//! A field that the caller has handed to the case.

use shoal::{Field, Mesh, Operators};

use super::quantity::{Quantity, Time};
use crate::digest::Part;
use crate::entry::Entry;
use crate::given::Given;

pub(super) fn read(
    entry: &Entry,
    index: &Entry,
    quantity: Quantity,
    (mesh, operators): (&Mesh, &'static Operators),
) -> Option<Field> {
    let (document, elements, n) = (entry.document, mesh.element_count(), operators.node_count());
    let given = document
        .given
        .get(index.non_negative()? as usize)
        .or_else(|| index.fail("there is no such field"))?;
    match given.clone() {
        Given::Function {
            uses_time: true, ..
        } if quantity.time == Time::Never => entry.fail("cannot depend on `t`"),
        Given::Function {
            uses_space: true, ..
        }
        | Given::Array { .. }
            if !quantity.has_place =>
        {
            entry.fail("is a total, so it cannot depend on `x` or `y`")
        }
        Given::Function {
            uses_space,
            uses_time,
            function,
        } => {
            // A function can be known only by some of its values.
            for [x, y] in (0..elements)
                .step_by(elements.div_ceil(64))
                .map(|element| mesh.centroid(element))
            {
                document.absorb_as(Part::Sample, &function(x, y, 0.0).to_le_bytes());
            }
            let at = move |x, y, t| quantity.rounded(function(x, y, t));
            Some(
                match (uses_space, uses_time && quantity.time != Time::AtStart) {
                    (false, false) => at(0.0, 0.0, 0.0).into(),
                    (true, false) => Field::of_space(move |x, y| at(x, y, 0.0)),
                    (false, true) => Field::of_time(move |t| at(0.0, 0.0, t)),
                    (true, true) => Field::of_space_time(at),
                },
            )
        }
        Given::Array { shape, values } => {
            let repeats = match shape[..] {
                [rows, columns] if [rows, columns] == [elements, n] && values.len() == elements * n => 1,
                [rows] if rows == elements && values.len() == elements => n,
                _ => return entry.fail(format!("an array must have the shape ({elements}, {n}), of the elements and their nodes, or ({elements},); this has {shape:?}")),
            };
            if let Some((index, fault)) = values
                .iter()
                .enumerate()
                .find_map(|(index, &value)| Some((index, quantity.fault(value)?)))
            {
                return entry.fail(format!("the value in row {} {fault}", index * repeats / n));
            }
            values
                .iter()
                .for_each(|value| document.absorb(&value.to_le_bytes()));
            let nodal = values
                .iter()
                .flat_map(|&value| std::iter::repeat_n(quantity.rounded(value), repeats));
            Some(Field::of_nodes(mesh, operators, nodal.collect()))
        }
    }
}
