//! `fields.nc`: each element's means at each time, in NetCDF 3 by the UGRID conventions.
//!
//! netcdf3 writes the header and the mesh. It cannot append, so that is done here: a record is each
//! variable's values in turn, big-endian, and the header counts the records.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use netcdf3::{DataSet, FileWriter, InvalidDataSet, Version};
use shoal::{Mesh, Simulation};
use shoal_text::format_instant;

use crate::Job;
use crate::error::{Error, Result};
use crate::ranks::on_root;
use crate::staged::{Staged, unfinished};

/// Where the header counts the records.
const COUNT_OFFSET: u64 = 4;

/// The name, unit and long name of each variable in a record, after the time. QGIS pairs the components.
const VARIABLES: [[&str; 3]; 4] = [
    ["depth", "m", "depth"],
    ["surface", "m", "surface"],
    ["u", "m s-1", "velocity, x-component"],
    ["v", "m s-1", "velocity, y-component"],
];
const BED: [&str; 3] = ["bed", "m", "bed"];

pub(crate) struct Ugrid {
    path: PathBuf,
    /// On the root only.
    file: Option<File>,
    bytes: u64,
    records: usize,
}

/// Collective: on the root, each element's `[depth, surface, u, v, bed]`, in the mesh's order.
fn means(simulation: &Simulation) -> Vec<[f64; 5]> {
    let (n, weights) = (
        simulation.operators().node_count(),
        simulation.operators().weights,
    );
    let mut words = vec![[0_i64; 5]; simulation.mesh().element_count()];
    for (nodes, &element) in simulation.state().chunks(n).zip(simulation.elements()) {
        let sum = |value: &dyn Fn(&shoal::Node) -> f64| {
            nodes
                .iter()
                .zip(weights)
                .map(|(node, weight)| weight * value(node))
                .sum::<f64>()
        };
        let (area, water) = (sum(&|_| 1.0), sum(&|node| node.h));
        let (depth, bed) = (water / area, sum(&|node| node.bed) / area);
        // Weighted by depth, a lake's surface is level up to its shore.
        let of_water = |value: &dyn Fn(&shoal::Node) -> f64| sum(value) / water;
        let values = match depth > simulation.dry_depth() {
            true => [
                depth,
                of_water(&|node| node.h * node.surface()),
                of_water(&|node| node.hu),
                of_water(&|node| node.hv),
                bed,
            ],
            false => [depth, bed, 0.0, 0.0, bed],
        };
        words[element as usize] = values.map(|value| value.to_bits() as i64);
    }
    // Only an element's owner adds anything but zero, so the sum carries its bits unchanged.
    simulation.communicator().sum(words.as_flattened_mut());
    words
        .into_iter()
        .map(|words| words.map(|word| f64::from_bits(word as u64)))
        .collect()
}

fn definition(job: &Job) -> std::result::Result<DataSet, InvalidDataSet> {
    let (mesh, mut set) = (job.problem.mesh(), DataSet::new());
    let describe = |set: &mut DataSet, name: &str, attributes: &[(&str, &str)]| {
        attributes
            .iter()
            .try_for_each(|(key, value)| set.add_var_attr_string(name, key, value))
    };
    set.add_global_attr_string("Conventions", "CF-1.8 UGRID-1.0")?;
    set.add_global_attr_string("title", &job.name)?;
    set.add_global_attr_string(
        "source",
        format!("Shoal {}: {}", env!("CARGO_PKG_VERSION"), job.method()),
    )?;
    set.set_unlimited_dim("time", 0)?;
    for (name, size) in [
        ("mesh2d_nNodes", mesh.vertices().len()),
        ("mesh2d_nFaces", mesh.element_count()),
        ("mesh2d_nMax_face_nodes", 3),
    ] {
        set.add_fixed_dim(name, size)?;
    }
    set.add_var_i32::<&str>("mesh2d", &[])?;
    set.add_var_attr_i32("mesh2d", "topology_dimension", vec![2])?;
    describe(
        &mut set,
        "mesh2d",
        &[
            ("cf_role", "mesh_topology"),
            ("node_coordinates", "mesh2d_node_x mesh2d_node_y"),
            ("node_dimension", "mesh2d_nNodes"),
            ("face_node_connectivity", "mesh2d_face_nodes"),
            ("face_dimension", "mesh2d_nFaces"),
            ("max_face_nodes_dimension", "mesh2d_nMax_face_nodes"),
        ],
    )?;
    let mut mapping = Vec::new();
    if job.crs.is_some() || job.epsg.is_some() {
        // MDAL looks for this name.
        const CRS: &str = "projected_coordinate_system";
        set.add_var_i32::<&str>(CRS, &[])?;
        job.epsg
            .iter()
            .try_for_each(|&code| set.add_var_attr_i32(CRS, "epsg", vec![code.into()]))?;
        let labelled = job
            .epsg
            .and_then(|code| shoal_geo::Crs::from_epsg(code).ok());
        if let Some(crs) = labelled.as_ref().or(job.crs.as_ref()) {
            let text = crs.wkt().unwrap_or(crs.parameters());
            describe(&mut set, CRS, &[("crs_wkt", text), ("wkt", text)])?;
        }
        mapping.push(("grid_mapping", CRS));
    }
    for axis in ["x", "y"] {
        let name = format!("mesh2d_node_{axis}");
        set.add_var_f64(&name, &["mesh2d_nNodes"])?;
        describe(
            &mut set,
            &name,
            &[
                ("standard_name", &format!("projection_{axis}_coordinate")),
                ("units", "m"),
            ],
        )?;
        describe(&mut set, &name, &mapping)?;
    }
    set.add_var_i32(
        "mesh2d_face_nodes",
        &["mesh2d_nFaces", "mesh2d_nMax_face_nodes"],
    )?;
    set.add_var_attr_i32("mesh2d_face_nodes", "start_index", vec![0])?;
    describe(
        &mut set,
        "mesh2d_face_nodes",
        &[("cf_role", "face_node_connectivity")],
    )?;
    set.add_var_f64("time", &["time"])?;
    let since = format_instant(job.start.unwrap_or(0.0))
        .replace('T', " ")
        .replace('Z', "");
    describe(
        &mut set,
        "time",
        &[
            ("standard_name", "time"),
            ("units", &format!("seconds since {since}")),
            ("calendar", "proleptic_gregorian"),
        ],
    )?;
    for variable @ [name, unit, long_name] in [BED].into_iter().chain(VARIABLES) {
        set.add_var_f64(
            name,
            &["time", "mesh2d_nFaces"][usize::from(variable == BED)..],
        )?;
        describe(
            &mut set,
            name,
            &[
                ("mesh", "mesh2d"),
                ("location", "face"),
                ("units", unit),
                ("long_name", long_name),
                ("cell_methods", "area: mean"),
            ],
        )?;
        describe(&mut set, name, &mapping)?;
    }
    Ok(set)
}

fn write_mesh(
    path: &Path,
    set: &DataSet,
    mesh: &Mesh,
    bed: &[f64],
) -> std::result::Result<(), netcdf3::WriteError> {
    let mut writer = FileWriter::open(path)?;
    writer.set_def(set, Version::Offset64Bit, 0)?;
    for (k, name) in ["mesh2d_node_x", "mesh2d_node_y"].into_iter().enumerate() {
        writer.write_var_f64(
            name,
            &mesh
                .vertices()
                .iter()
                .map(|vertex| vertex[k])
                .collect::<Vec<_>>(),
        )?;
    }
    let corners = (0..mesh.element_count()).flat_map(|element| mesh.triangle(element));
    writer.write_var_i32(
        "mesh2d_face_nodes",
        &corners.map(|vertex| vertex as i32).collect::<Vec<_>>(),
    )?;
    writer.write_var_f64(BED[0], bed)?;
    writer.close()
}

fn set_count(file: &mut File, records: usize) -> io::Result<()> {
    file.seek(SeekFrom::Start(COUNT_OFFSET))?;
    file.write_all(&(records as u32).to_be_bytes())
}

impl Ugrid {
    /// Collective: opens the file, keeping so many `bytes`, which hold so many `records`, and no more.
    pub fn open(
        path: PathBuf,
        job: &Job,
        simulation: &Simulation,
        bytes: u64,
        records: usize,
    ) -> Result<Self> {
        let bed: Vec<f64> = means(simulation).iter().map(|means| means[4]).collect();
        let open = || {
            if records == 0 {
                let (staged, set) = (
                    Staged::create(&path)?,
                    definition(job).map_err(|cause| Error::writing(&path, cause))?,
                );
                staged.commit(|_| {
                    write_mesh(&unfinished(&path), &set, simulation.mesh(), &bed)
                        .map_err(|cause| io::Error::other(format!("{cause:?}")))
                })?;
            }
            let mut start = [0; 4];
            let file = OpenOptions::new()
                .read(true)
                .write(true)
                .open(&path)
                .and_then(|mut file| {
                    file.read_exact(&mut start)?;
                    Ok((file.metadata()?.len(), file))
                });
            let Some((length, mut file)) = file
                .ok()
                .filter(|(length, _)| *length >= bytes && start == *b"CDF\x02")
            else {
                return Err(Error::input(format!(
                    "{} is missing, or has been changed since the checkpoint; put it back to resume",
                    path.display()
                )));
            };
            let kept = if records == 0 { length } else { bytes };
            set_count(&mut file, records)
                .and_then(|()| file.set_len(kept))
                .map_err(|cause| Error::writing(&path, cause))?;
            Ok((file, kept))
        };
        let (file, bytes) = on_root(&**simulation.communicator(), open)?.unzip();
        Ok(Self {
            path,
            file,
            bytes: bytes.unwrap_or(0),
            records,
        })
    }

    /// Collective: adds the present state, unless it holds `records` already. The count changes last, so
    /// the file is whole at any moment.
    pub fn record(&mut self, simulation: &Simulation, records: usize) -> Result {
        if self.records >= records {
            return Ok(());
        }
        let (means, mut added) = (means(simulation), 0);
        let mut append = |file: &mut File| {
            let values = (0..VARIABLES.len()).flat_map(|k| means.iter().map(move |means| means[k]));
            let record: Vec<u8> = [simulation.time()]
                .into_iter()
                .chain(values)
                .flat_map(f64::to_be_bytes)
                .collect();
            added = record.len() as u64;
            file.seek(SeekFrom::Start(self.bytes))?;
            file.write_all(&record)
                .and_then(|()| file.sync_data())
                .and_then(|()| set_count(file, records))
        };
        on_root(&**simulation.communicator(), || {
            self.file
                .iter_mut()
                .try_for_each(&mut append)
                .map_err(|cause| Error::writing(&self.path, cause))
        })?;
        (self.bytes, self.records) = (self.bytes + added, records);
        Ok(())
    }

    /// On the root, the bytes written, all of which but the count are on the disk.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}
