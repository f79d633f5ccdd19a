//! From ten thousand elements to a million: the stage, the set-up from a mesh file, and memory.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use shoal::{Mesh, Simulation};
use shoal_case::{Case, Overrides};
use shoal_verify::Row;

use crate::log::{Log, cannot_write, system_field};
use crate::timing::{DEFAULT_DEGREE, shoreline, stage_times, vortex};
use crate::{Options, Result, command};

const CASE: &str = r#"end_time = 1
mesh.file = "size.msh"
bed = { elevation = "0.1 * sin(x) * cos(y)", manning = 0.02 }
initial.surface = "1 + 0.1 * exp(-x^2 - y^2)"
"#;

#[derive(Deserialize, Serialize)]
struct Probe {
    elements: usize,
    nodes: usize,
    set_up_seconds: f64,
    /// The most that was resident; known on Linux only.
    peak_bytes: Option<f64>,
}

/// Reads a case, takes a step, and prints a [`Probe`].
pub fn probe(path: &Path) -> Result {
    let clock = Instant::now();
    let case = Case::load(path, &Overrides::default()).map_err(|faults| faults.to_string())?;
    let mut simulation = Simulation::new(&case.problem, &case.settings)?;
    let set_up_seconds = clock.elapsed().as_secs_f64();
    simulation.step(case.end_time)?;
    let kilobytes = system_field("/proc/self/status", "VmHWM")
        .and_then(|field| field.trim_end_matches(" kB").parse::<f64>().ok());
    let probe = Probe {
        elements: simulation.mesh().element_count(),
        nodes: simulation.state().len(),
        set_up_seconds,
        peak_bytes: kilobytes.map(|kilobytes| 1024.0 * kilobytes),
    };
    println!("{}", serde_json::to_string(&probe)?);
    Ok(())
}

/// As Gmsh 2.2 text, the slowest form to read.
fn write_mesh(mesh: &Mesh, path: &Path) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(
        file,
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}",
        mesh.vertices().len()
    )?;
    for (number, [x, y]) in (1..).zip(mesh.vertices()) {
        writeln!(file, "{number} {x:.15e} {y:.15e} 0")?;
    }
    writeln!(file, "$EndNodes\n$Elements\n{}", mesh.element_count())?;
    for element in 0..mesh.element_count() {
        let [a, b, c] = mesh.triangle(element).map(|vertex| vertex + 1);
        writeln!(file, "{} 2 2 1 1 {a} {b} {c}", element + 1)?;
    }
    writeln!(file, "$EndElements")?;
    file.flush()
}

fn set_up(mesh: &Mesh, folder: &Path) -> Result<Probe> {
    let (case, mesh_file) = (folder.join("size.toml"), folder.join("size.msh"));
    fs::write(&case, CASE).map_err(|error| cannot_write(&case, &error))?;
    write_mesh(mesh, &mesh_file).map_err(|error| cannot_write(&mesh_file, &error))?;
    let probe = || {
        command::json(
            Command::new(std::env::current_exe()?)
                .arg("--probe")
                .arg(&case),
        )
    };
    let (first, second): (Probe, Probe) = (probe()?, probe()?);
    fs::remove_file(mesh_file)?;
    Ok(Probe {
        set_up_seconds: first.set_up_seconds.min(second.set_up_seconds),
        ..first
    })
}

pub fn run(options: &Options, log: &mut Log) -> Result {
    let (mut probes, mut simulations) = (Vec::new(), Vec::new());
    for elements in options.pick([100, 1000, 10_000], [10_000, 100_000, 1_000_000]) {
        let problem = vortex(elements)?;
        probes.push(set_up(problem.mesh(), &options.out())?);
        simulations.push(Simulation::new(&problem, &shoreline(DEFAULT_DEGREE))?);
    }
    let times = stage_times(options, &mut simulations)?;
    let set_up_each = |probe: &Probe| 1e6 * probe.set_up_seconds / probe.elements as f64;
    let bytes_each = |probe: &Probe| Some(probe.peak_bytes? / probe.nodes as f64);
    let rows = probes.iter().zip(&times).map(|(probe, &time)| {
        (Row::new()
            .with("elements", probe.elements)
            .with("ns_per_node", time))
        .with("set_up_seconds", probe.set_up_seconds)
        .with("set_up_us_per_element", set_up_each(probe))
        .with_some("peak_bytes_per_node", bytes_each(probe))
    });
    let title = format!(
        "At N = {DEFAULT_DEGREE}: the vortex's stage, and a case with a Gmsh file and friction"
    );
    log.table(title, rows);

    let what = "time per node and stage: a million elements over 10,000";
    log.figure(what, times[2] / times[0]);
    let what = "set-up per element: a million elements over 100,000";
    log.figure(what, set_up_each(&probes[2]) / set_up_each(&probes[1]));
    let what = "set-up at a million elements: seconds";
    log.figure(what, probes[2].set_up_seconds);
    let what = "peak memory at a million elements: bytes a node";
    match bytes_each(&probes[2]) {
        Some(bytes) => log.figure(what, bytes),
        None => log.skip(what, "needs Linux"),
    }
    Ok(())
}
