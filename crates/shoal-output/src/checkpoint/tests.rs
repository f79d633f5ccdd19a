use std::path::Path;
use std::sync::Arc;

use shoal::{Mesh, Serial};
use shoal_case::{Case, Overrides};

use super::state::SavedState;
use crate::{Destination, Earlier, Job, Run};

fn job(end_time: f64) -> Job {
    let text = format!(
        "end_time = {end_time}
        mesh.rectangle = {{ x = [0, 8], y = [0, 4], cells = [4, 2] }}
        bed.elevation = '0.01 * x + 0.1 * y'
        initial.surface = 'if(x < 4, 2, 1)'
        output.every = 0.1"
    );
    let case = Case::parse(&text, "pond.toml".as_ref(), &Overrides::default());
    case.unwrap().into()
}

fn run(job: Job, folder: &Path, earlier: Earlier) -> Run {
    let destination = Destination::folder(folder, earlier);
    let mut run = Run::start(job, Arc::new(Serial), Some(&destination)).unwrap();
    run.advance(&Default::default(), drop).unwrap();
    run
}

#[test]
fn a_run_keeps_its_mesh_and_bed_though_the_mesher_and_readers_change() {
    let [broken, unbroken] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    run(job(0.1), broken.path(), Earlier::Keep);
    let mut later = job(0.2);
    let remeshed = Mesh::rectangle([0.0, 8.0], [0.0, 4.0], [5, 3]).unwrap();
    later.problem = later.problem.with_mesh(remeshed).bed(0.5);
    later.fingerprint += 1;
    later.provenance.as_mut().unwrap().digest.conversions += 1;
    let resumed = run(later, broken.path(), Earlier::Resume);
    assert!(resumed.warnings()[0].contains("keeps its mesh and bed"));
    let whole = run(job(0.2), unbroken.path(), Earlier::Keep);
    let [resumed, whole] = [resumed, whole].map(|run| run.simulation().summary().state_hash);
    assert_eq!(resumed, whole);
}

#[test]
fn a_state_is_read_without_its_case() {
    let folder = tempfile::tempdir().unwrap();
    let run = run(job(0.1), folder.path(), Earlier::Keep);
    let saved = SavedState::read(&folder.path().join("checkpoint.bin")).unwrap();
    assert_eq!((saved.time, saved.method), (0.1, run.job().method()));
    assert_eq!(saved.mesh, *run.simulation().mesh());
    let operators = saved.operators.unwrap();
    assert_eq!(operators.r, run.simulation().operators().r);
    for (element, nodes) in saved.nodes.chunks(operators.node_count()).enumerate() {
        let [x, y] = saved
            .mesh
            .position(element, [operators.r[0], operators.s[0]]);
        assert!((nodes[0].bed - (0.01 * x + 0.1 * y)).abs() < 1e-6);
    }
}
