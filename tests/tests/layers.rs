//! A crate depends only on the layers above its own, and the numerical ones stay light.
#![cfg(test)]

use std::process::Command;

/// As in `docs/architecture.md`.
const LAYERS: [&[&str]; 12] = [
    &["seismetry-numeric"],
    &["seismetry-spatial"],
    &["seismetry-figures", "seismetry-quality", "seismetry-catalogue"],
    &["seismetry-second-order", "seismetry-magnitudes", "seismetry-nonextensive"],
    &["seismetry-models", "seismetry-clusters", "seismetry-faults"],
    &["seismetry-etas", "seismetry-sequences"],
    &["seismetry-analysis"],
    &["seismetry-report"],
    &["seismetry"],
    &["seismetry-commands"],
    &["seismetry-cli"],
    // Only for the script that the wheel installs.
    &["seismetry-python"],
];

const PARSERS: [&str; 6] = ["seismetry-catalogue", "csv", "quick-xml", "calamine", "serde_json", "flate2"];
const CLIENTS: [&str; 2] = ["ureq", "rustls"];
const RENDERERS: [&str; 3] = ["seismetry-figures", "resvg", "askama"];

/// All that is compiled for someone who depends on `package` alone.
fn dependencies(package: &str) -> Vec<String> {
    let arguments = ["tree", "--frozen", "--edges", "normal", "--prefix", "none", "--package", package];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tree = String::from_utf8(output.stdout).unwrap();
    tree.lines().skip(1).map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn each_crate_depends_only_on_the_layers_above() {
    let crates = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../crates")).unwrap().count();
    assert_eq!(LAYERS.concat().len(), crates, "give the new crate a layer");
    for (layer, packages) in LAYERS.iter().enumerate() {
        for package in *packages {
            for own in dependencies(package).iter().filter(|name| name.starts_with("seismetry")) {
                assert!(LAYERS[..layer].concat().contains(&own.as_str()), "{package} depends on {own}");
            }
        }
    }
}

#[test]
fn estimators_pull_in_no_parser_client_or_renderer() {
    for package in LAYERS[..6].concat().into_iter().filter(|&package| package != "seismetry-figures") {
        let parsers = if package == "seismetry-catalogue" { &[] } else { &PARSERS[..] };
        let (unwanted, mut found) =
            ([parsers, &CLIENTS, &RENDERERS, &["clap"]].concat(), dependencies(package));
        found.retain(|name| unwanted.contains(&name.as_str()));
        assert!(found.is_empty(), "{package} pulls in {found:?}");
    }
}
