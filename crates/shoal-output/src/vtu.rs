//! One rank's elements as Lagrange cells in VTK's XML format, with raw appended data.
//!
//! Cells share no points, since the solution jumps between them. The arrays are streamed, a few
//! elements at a time, so that writing needs no copy of the state.

use std::io::{self, Seek, SeekFrom, Write};

use shoal::{Operators, Simulation};

use crate::point::Point;
use crate::probe::Reader;

const LAGRANGE_CURVE: u8 = 68;
const LAGRANGE_TRIANGLE: u8 = 69;
const ELEMENTS_AT_A_TIME: usize = 2048;

/// The section of a piece in which an array is declared.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    PointData,
    Points,
    Cells,
}

struct Array {
    section: Section,
    name: &'static str,
    kind: &'static str,
    components: usize,
    /// The bytes for each point, and for each cell.
    bytes: [usize; 2],
}

const fn reals(section: Section, name: &'static str, components: usize) -> Array {
    Array {
        section,
        name,
        kind: "Float64",
        components,
        bytes: [8 * components, 0],
    }
}

const fn integers(name: &'static str, kind: &'static str, bytes: [usize; 2]) -> Array {
    Array {
        section: Section::Cells,
        name,
        kind,
        components: 1,
        bytes,
    }
}

const ARRAYS: [Array; 8] = [
    reals(Section::PointData, "depth", 1),
    reals(Section::PointData, "surface", 1),
    reals(Section::PointData, "bed", 1),
    reals(Section::PointData, "velocity", 3),
    reals(Section::Points, "position", 3),
    integers("connectivity", "Int64", [8, 0]),
    integers("offsets", "Int64", [0, 8]),
    integers("types", "UInt8", [0, 1]),
];

const ACTIVE: &str = r#"Scalars="depth" Vectors="velocity""#;

pub(crate) fn opening(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

/// The tags of one section's arrays, each closed by what `rest` gives for its index.
fn declare(tag: &str, section: Section, rest: impl Fn(usize) -> String) -> String {
    let chosen = ARRAYS
        .iter()
        .enumerate()
        .filter(|(_, array)| array.section == section);
    let declare = |(
        index,
        Array {
            name,
            kind,
            components,
            ..
        },
    ): (usize, &Array)| {
        format!(
            "<{tag} type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\"{}/>\n",
            rest(index)
        )
    };
    chosen.map(declare).collect()
}

/// A `.pvtu` file that joins the pieces at these relative paths.
pub(crate) fn index(pieces: impl Iterator<Item = String>) -> String {
    let [data, points] = [Section::PointData, Section::Points]
        .map(|section| declare("PDataArray", section, |_| String::new()));
    let pieces: String = pieces
        .map(|piece| format!("<Piece Source=\"{piece}\"/>\n"))
        .collect();
    opening("PUnstructuredGrid")
        + &format!(
            "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData {ACTIVE}>\n{data}</PPointData>\n\
             <PPoints>\n{points}</PPoints>\n{pieces}</PUnstructuredGrid>\n</VTKFile>\n"
        )
}

fn header(time: f64, [points, cells]: [usize; 2], offsets: &[u64]) -> String {
    let [data, positions, connections] =
        [Section::PointData, Section::Points, Section::Cells].map(|section| {
            declare("DataArray", section, |index| {
                format!(" format=\"appended\" offset=\"{}\"", offsets[index])
            })
        });
    opening("UnstructuredGrid")
        + &format!(
            "<UnstructuredGrid>\n<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" \
             NumberOfTuples=\"1\" format=\"ascii\">{time:?}</DataArray>\n</FieldData>\n\
             <Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n\
             <PointData {ACTIVE}>\n{data}</PointData>\n<Points>\n{positions}</Points>\n\
             <Cells>\n{connections}</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_"
        )
}

/// VTK's order for a triangle's lattice: corners, then each edge, then the triangle inside likewise.
fn triangle_lattice(order: usize) -> Vec<[usize; 2]> {
    if order == 0 {
        return vec![[0, 0]];
    }
    let mut lattice = vec![[0, 0], [order, 0], [0, order]];
    lattice.extend((1..order).map(|k| [k, 0]));
    lattice.extend((1..order).map(|k| [order - k, k]));
    lattice.extend((1..order).map(|k| [0, order - k]));
    let inside = order
        .checked_sub(3)
        .map(triangle_lattice)
        .unwrap_or_default();
    lattice.extend(inside.iter().map(|[i, j]| [i + 1, j + 1]));
    lattice
}

/// The cell's type and its points.
fn cell(operators: &Operators) -> (u8, Vec<Point>) {
    let order = operators.degree.max(1);
    let along = |k: usize| 2.0 * k as f64 / order as f64 - 1.0;
    let point = |position| Point::new(operators, position);
    if operators.dimension == 1 {
        let lattice = [0, order].into_iter().chain(1..order);
        (
            LAGRANGE_CURVE,
            lattice.map(|k| point([along(k), 0.0])).collect(),
        )
    } else {
        let lattice = triangle_lattice(order).into_iter();
        (
            LAGRANGE_TRIANGLE,
            lattice.map(|indices| point(indices.map(along))).collect(),
        )
    }
}

pub(crate) fn write(file: &mut (impl Write + Seek), simulation: &Simulation) -> io::Result<()> {
    let (cell_type, points) = cell(simulation.operators());
    let cells = simulation.elements().len();
    let counts = [cells * points.len(), cells];
    let lengths =
        ARRAYS.map(|Array { bytes, .. }| (bytes[0] * counts[0] + bytes[1] * counts[1]) as u64);
    // Each array is led by its length.
    let offsets: [u64; 8] =
        std::array::from_fn(|index| lengths[..index].iter().map(|length| 8 + length).sum());
    let header = header(simulation.time(), counts, &offsets);
    file.write_all(header.as_bytes())?;

    let mut cursors = offsets.map(|offset| header.len() as u64 + offset);
    let mut buffers = lengths.map(|length| length.to_le_bytes().to_vec());
    for (local, &element) in simulation.elements().iter().enumerate() {
        let [
            depth,
            surface,
            bed,
            velocity,
            position,
            connectivity,
            ends,
            types,
        ] = &mut buffers;
        let solution = Reader::new(simulation, local);
        for (k, point) in points.iter().enumerate() {
            let reading = solution.read_field(point);
            let ([u, v], [x, y]) = (
                reading.velocity,
                simulation.mesh().position(element as usize, point.position),
            );
            depth.extend(reading.depth.to_le_bytes());
            surface.extend(reading.surface().to_le_bytes());
            bed.extend(reading.bed.to_le_bytes());
            velocity.extend([u, v, 0.0].map(f64::to_le_bytes).as_flattened());
            position.extend([x, y, 0.0].map(f64::to_le_bytes).as_flattened());
            connectivity.extend(((local * points.len() + k) as i64).to_le_bytes());
        }
        ends.extend((((local + 1) * points.len()) as i64).to_le_bytes());
        types.push(cell_type);
        if (local + 1).is_multiple_of(ELEMENTS_AT_A_TIME) {
            flush(file, &mut buffers, &mut cursors)?;
        }
    }
    flush(file, &mut buffers, &mut cursors)?;
    file.write_all(b"\n</AppendedData>\n</VTKFile>\n")
}

/// Empties each buffer into its array, and leaves the file at the end of the last.
fn flush(
    file: &mut (impl Write + Seek),
    buffers: &mut [Vec<u8>],
    cursors: &mut [u64],
) -> io::Result<()> {
    for (buffer, cursor) in buffers.iter_mut().zip(cursors) {
        file.seek(SeekFrom::Start(*cursor))?;
        file.write_all(buffer)?;
        *cursor += buffer.len() as u64;
        buffer.clear();
    }
    Ok(())
}
