//! A message names an option as its reader would type it.

use cutfit::{ErrorKind, Law, Table};

use crate::common::{Lab, project};

#[test]
fn a_study_names_its_keys_and_the_command_its_flags() {
    let lab = Lab::new();
    lab.write("runs.csv", "f,ap,F\n0.1,2,5\n0.2,2,9\n0.3,2,4\n0.4,2,7\n");
    lab.run("fit runs.csv -y F -x f").fails(0, &["group with `--by`"]);
    lab.run("fit runs.csv -y F -x f,ap").fails(1, &["hold it with `--fix ap=VALUE`"]);
    let study = |factors: &str| format!("runs = 'runs.csv'\n[[fit]]\nresponse = 'F'\nfactors = {factors}");
    lab.write("study.toml", study("['f']")).run("run .").fails(0, &["fit `F`: ", "group with `by`"]);
    lab.write("study.toml", study("['f', 'ap']")).run("run .").fails(1, &["hold it with `fix`"]);
}

#[test]
fn an_error_says_its_kind() {
    let folder = project("src");
    assert_eq!(Law::load("no such law.json").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(Table::read(folder, &Default::default()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Law::from_json("{}").unwrap_err().kind(), ErrorKind::Input);
}
