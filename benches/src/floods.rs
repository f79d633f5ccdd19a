//! Three real floods against ANUGA, with Shoal at its defaults but for the degree and the mesh.

use std::path::Path;

use serde_json::json;
use shoal::{Boundary, Field, Mesh, Problem, Scheme, Settings, Simulation};
use shoal_geo::{TaggedMesh, Terrain};
use shoal_mesh::{Locator, Neighbour};
use shoal_output::Probe;
use shoal_verify::studies::validation::{Merewether, Plain};

use crate::ladder::{self, Trial};
use crate::log::Log;
use crate::races::{PeerRun, Standings};
use crate::{Options, Result, command, peers};

struct Flood {
    name: &'static str,
    work: &'static str,
    error: &'static str,
    /// The quicker of ANUGA's settings that is accurate enough.
    peer: &'static str,
}

impl Flood {
    /// Runs the `race` on the flood's folder, and reports both sides.
    fn report(
        &self,
        options: &Options,
        log: &mut Log,
        race: impl FnOnce(&Path) -> Result<(Vec<Trial>, Vec<PeerRun>)>,
    ) -> Result {
        let Some(data) = &options.data else {
            log.skip(&Standings::figure(self.work, self.peer), "needs --data");
            return Ok(());
        };
        let (trials, peer_runs) = race(&std::path::absolute(data.join(self.name))?)?;
        let &Self {
            name,
            work,
            error,
            peer,
        } = self;
        Standings {
            name,
            work: work.to_owned(),
            error,
            peer,
            trials,
            peer_runs,
        }
        .report(log)
    }

    /// ANUGA's run, unless peers are left out.
    fn peer(&self, options: &Options, data: &Path, flags: &[String]) -> Result<Option<PeerRun>> {
        if options.no_peers {
            return Ok(None);
        }
        let mut driver = peers::driver(options, "run_anuga_flood.py")?;
        let algorithm = self.peer.trim_start_matches("ANUGA ");
        command::json(
            driver
                .arg(self.name)
                .arg(data)
                .args(["--alg", algorithm])
                .args(flags),
        )
        .map(Some)
    }

    /// The same on a problem's own mesh and bed, whose boundaries of these names are open.
    fn peer_on(
        &self,
        options: &Options,
        data: &Path,
        problem: &Problem,
        open: &[&str],
        end: f64,
    ) -> Result<Vec<PeerRun>> {
        let (mesh, path) = (
            problem.mesh(),
            std::path::absolute(options.out().join(format!("{}-mesh.json", self.name)))?,
        );
        let elements = || 0..mesh.element_count();
        let is_open = |&(element, face): &(usize, usize)| matches!(mesh.neighbour(element, face), Neighbour::Boundary(Some(name)) if open.contains(&mesh.boundary_names()[name].as_str()));
        let faces = elements().flat_map(|element| (0..3).map(move |face| (element, face)));
        let bed = |[x, y]: [f64; 2]| problem.bed_field().at(x, y, 0.0);
        let document = json!({
            "vertices": mesh.vertices(),
            "triangles": elements().map(|element| mesh.triangle(element)).collect::<Vec<_>>(),
            "bed": elements().map(|element| bed(mesh.centroid(element))).collect::<Vec<_>>(),
            "open": faces.filter(is_open).collect::<Vec<_>>(),
        });
        std::fs::write(&path, document.to_string())?;
        let flags = [
            "--mesh".to_owned(),
            path.display().to_string(),
            format!("--end={end}"),
        ];
        Ok(Vec::from_iter(self.peer(options, data, &flags)?))
    }
}

fn start(problem: &Problem, degree: usize) -> Result<Simulation> {
    Ok(Simulation::new(
        problem,
        &Settings::new(Scheme::Shoreline, degree),
    )?)
}

pub fn plain(options: &Options, log: &mut Log) -> Result {
    let flood = Flood {
        name: "plain",
        work: "the plain, to 5 mm",
        error: "worst depth's error in m",
        peer: "ANUGA DE_ader2",
    };
    flood.report(options, log, |data| {
        let plain = Plain::read(data)?;
        let sizes = [400, 300, 250, 200, 150, 125, 100, 70, 50, 35];
        let trials = ladder::climb(&sizes, 5.0, |degree, size| {
            let mut simulation = start(&plain.problem(size.into())?, degree)?;
            let error = plain.error(&mut simulation)?;
            let (mesh, summary) = (format!("size={size}"), simulation.summary());
            Ok(Trial::new(
                degree,
                mesh,
                &summary,
                error,
                error <= Plain::MOST_ERROR,
            ))
        })?;
        let mut peer_runs: Vec<PeerRun> = Vec::new();
        for cells in [10, 14, 16, 20, 30, 40] {
            if peer_runs
                .last()
                .is_none_or(|run| run.error > Plain::MOST_ERROR)
            {
                peer_runs.extend(flood.peer(options, data, &[format!("--cells={cells}")])?);
            }
        }
        Ok((trials, peer_runs))
    })
}

pub fn merewether(options: &Options, log: &mut Log) -> Result {
    let flood = Flood {
        name: "merewether",
        work: "Merewether, on one mesh",
        error: "peak levels' RMS in m",
        peer: "ANUGA DE_ader2",
    };
    flood.report(options, log, |data| {
        let town = Merewether::read(data)?;
        let mut simulation = start(&town.problem, 1)?;
        let peaks = town.peaks(&mut simulation, options.pick(50.0, town.end_time))?;
        let error = town.error(&peaks);
        let trial = Trial::new(
            1,
            "as published".to_owned(),
            &simulation.summary(),
            error,
            error <= Merewether::MOST_ERROR,
        );
        Ok((
            vec![trial],
            flood.peer_on(
                options,
                data,
                &town.problem,
                &["north", "east"],
                simulation.time(),
            )?,
        ))
    })
}

fn surface_at(simulation: &Simulation, point: [f64; 2]) -> Option<f64> {
    let (element, reference) = Locator::new(simulation.mesh()).locate(point)?;
    let mut elements = simulation.elements().iter();
    let local = elements.position(|&own| own as usize == element)?;
    Some(
        Probe::new(simulation, local, reference)
            .read(simulation)
            .surface(),
    )
}

pub fn shinnecock(options: &Options, log: &mut Log) -> Result {
    let flood = Flood {
        name: "shinnecock",
        work: "Shinnecock, on one mesh",
        error: "surface in the bay at the end, in m, as nothing was observed",
        peer: "ANUGA DE0",
    };
    flood.report(options, log, |data| {
        // ADCIRC's own projection of this mesh.
        let project = |[lon, lat]: [f64; 2]| {
            [(lon + 72.43) * 40.66_f64.to_radians().cos(), lat - 40.66]
                .map(|angle| 6_378_206.4 * angle.to_radians())
        };
        let tagged = TaggedMesh::read(data.join("fort.14"))?;
        let (plain, sea) = (
            tagged.plain(),
            tagged
                .groups()
                .iter()
                .filter(|group| group.alias.as_deref() == Some("open")),
        );
        let edges: Vec<_> = sea
            .flat_map(|group| &group.edges)
            .map(|&edge| (edge, "sea"))
            .collect();
        let triangles = (0..plain.element_count()).map(|element| plain.triangle(element));
        let mesh = Mesh::from_triangles(
            plain.vertices().iter().copied().map(project).collect(),
            triangles.collect(),
            &edges,
        )?;
        let bed = Terrain::on_mesh(mesh.clone(), tagged.elevations().to_vec());
        let surface =
            Field::of_time(|t| 0.48 * (t / 10_800.0).tanh() * (1.405_189_025e-4 * t).cos());
        let problem = Problem::new(mesh).bed(Field::of_space(move |x, y| bed.at(x, y)));
        let problem = problem
            .manning(0.022)
            .surface(0.0)
            .boundary("sea", Boundary::Level { surface });
        let mut simulation = start(&problem, 1)?;
        for stop in 1..=options.pick(2, 30) {
            simulation.advance_to(300.0 * f64::from(stop))?;
        }
        let surface = surface_at(&simulation, project([-72.47, 40.86]))
            .ok_or("the gauge is outside the mesh")?;
        let trial = Trial::new(
            1,
            "ADCIRC's".to_owned(),
            &simulation.summary(),
            surface,
            surface.is_finite(),
        );
        Ok((
            vec![trial],
            flood.peer_on(options, data, &problem, &["sea"], simulation.time())?,
        ))
    })
}
