//! The manual names only what exists.

use std::{fs, path::Path};

fn sources(folder: &Path) -> String {
    let read = |entry: fs::DirEntry| match entry.path() {
        path if path.is_dir() => sources(&path),
        path => fs::read_to_string(path).unwrap(),
    };
    folder.read_dir().unwrap().map(|entry| read(entry.unwrap())).collect()
}

#[test]
fn each_test_that_the_conformance_table_names_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let code = sources(&root.join("tests/it")) + &sources(&root.join("../app/src"));
    let quoted = include_str!("../../../docs/conformance.md").split('`').skip(1).step_by(2);
    let names: Vec<&str> = quoted.filter(|name| name.matches('_').count() > 2).collect();
    assert!(names.len() > 30);
    for name in names {
        assert!(code.contains(&format!("fn {name}()")), "{name}");
    }
}

#[test]
fn the_page_on_running_lists_each_setting() {
    let keys =
        yuejizuo::settings::SAMPLE.lines().filter_map(|line| line.strip_prefix('#')?.split_once(" = "));
    for (name, _) in keys {
        assert!(include_str!("../../../docs/running.md").contains(&format!("`{name}`")), "{name}");
    }
}
