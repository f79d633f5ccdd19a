//! How the default time steps behave on awkward terrain.

use crate::folder::Folder;

#[test]
fn rain_on_a_terrain_with_walls_redoes_few_steps() {
    let folder = Folder::new();
    folder.write(
        "blocks.toml",
        r#"
end_time = 600
mesh.polygon = { outline = [[0, 0], [150, 0], [150, 90], [0, 90]], size = 8 }
bed = { elevation = "0.015 * y + 6 * (mod(x, 35) > 14) * (mod(y + 0.4 * x, 45) > 20)", manning = 0.035 }
sources.rain = 2.5e-5
scheme.degree = 1
"#,
    );
    let summary = folder.json("run blocks.toml --out out");
    let [steps, redone] = ["steps", "rejected_steps"].map(|key| summary[key].as_u64().unwrap());
    assert!(steps > 300 && 20 * redone <= steps, "{redone} of {steps}");
}
