//! The command line, as a script sees it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;
use voxscope::demo::{Edition, b3d, cubeset};

use crate::fixtures::{Folder, VOXSCOPE, small};

#[test]
fn exit_statuses_tell_fine_from_faulty_from_not_run() {
    let folder = Folder::of_samples();
    folder.write("cut.b3d", &small("robot.b3d")[..500]);
    folder.write("tree.bo3", "Block(0,0,0,LOG)\n");
    let cases = [
        ("check robot.b3d map.vxl", 0),
        ("check --strict map.vxl", 1),
        ("check --strict --allow vxl/nonstandard-size map.vxl", 0),
        ("check cut.b3d", 1),
        ("tree cut.b3d", 0),
        ("check robot.b3d nothing.b3d", 2),
        ("info tree.bo3", 2),
        ("at robot.b3d 999999", 2),
        ("slice map.vxl --layer 64", 2),
        ("column oak.bo2 0 0", 2),
        ("render oak.bo2 --json", 2),
        ("render oak.bo2 -o oak.JPG", 2),
        ("--script rules.lua check oak.bo2", 2),
        ("--json check oak.bo2", 0),
        ("oak.bo2 --against oak.bo2", 2),
        ("diff map.vxl map.vxl.gz", 0),
        ("diff robot.b3d cut.b3d", 1),
    ];
    for (line, status) in cases {
        assert_eq!(folder.run(line).status, status, "{line}");
    }
    let ran = folder.run("query cut.b3d doc.format");
    assert!(
        ran.status == 0 && ran.out == "b3d\n" && ran.err.contains("this is what could be read; b3d/"),
        "{}",
        ran.err
    );
}

#[test]
fn a_mistyped_command_rule_or_path_gets_the_nearest_right_one() {
    let folder = Folder::of_samples();
    for (line, meant) in [
        ("chek map.vxl", "voxscope check"),
        ("explain vxl/truncate", "vxl/truncated"),
        ("explain truncated", "b3d/truncated or vxl/truncated"),
        ("query oak.bo2 doc.node('/')", "with a colon"),
        ("tree robot.b3d /Robot/Bdy/Head", "/Robot/Body/Head"),
    ] {
        let ran = folder.run(line);
        assert!(ran.status == 2 && ran.err.contains(meant), "{line}: {}", ran.err);
    }
}

#[test]
fn a_column_its_slice_its_bytes_and_its_nodes_agree() {
    let folder = Folder::of_samples();
    let column = folder.run("column map.vxl 5 3 --json").json();
    assert_eq!(column["voxels"], format!("{}c##c......c###", ".".repeat(50)));
    let offset = column["offset"].as_u64().unwrap();
    assert_eq!(
        column["spans"],
        json!([{"offset": offset, "n": 3, "s": 50, "e": 50, "a": 0}, {"offset": offset + 12, "n": 0, "s": 60, "e": 60, "a": 54}])
    );
    assert_eq!(column["top_color"], "#c80a14");
    assert_eq!(folder.run("slice map.vxl --layer 51 --json").json()["rows"][3], "....c#c.........");
    let owner = folder.run(&format!("at map.vxl.gz {} --source inflated --json", offset + 1)).json();
    assert_eq!((&owner["path"], &owner["value"]), (&json!("/rows/3/5/spans/0/S"), &json!(50)));
    assert!(folder.run("hex map.vxl /rows/3/5").out.contains("03 32 32 00  span 0  N=3 S=50 E=50 A=0"));
}

#[test]
fn an_archive_opens_all_the_way_down() {
    let folder = Folder::of_samples();
    let id = folder.run("at walk.replay 20 --source world.vcap!world.dat --json").json();
    assert_eq!(id["path"], "/world.vcap/world.dat/frames/0/type");
    assert_eq!(folder.run("extract walk.replay /world.vcap -o out.vcap").status, 0);
    assert_eq!(std::fs::read(folder.path().join("out.vcap")).unwrap(), small("world.vcap"));
}

#[test]
fn a_folder_is_checked_in_order_despite_loops_fifos_and_strangers() {
    let folder = Folder::empty();
    for name in ["b/2.bo2", "b/1.BO2", "a.bo2", "c/no-extension"] {
        folder.write(name, small("oak.bo2"));
    }
    folder.write("c/tree.bo3", "Block(0,0,0,LOG)\n");
    folder.write("c/README", "words");
    let ran = folder.shell(r#"ln -s .. b/loop && mkfifo b/pipe.vxl && "$0" check . --json"#);
    let files: Vec<_> = ran.out.lines().map(|line| line.split('"').nth(3).unwrap()).collect();
    assert_eq!(files, ["./a.bo2", "./b/1.BO2", "./b/2.bo2", "./c/no-extension"]);
    assert!(ran.status == 2 && ran.err.contains("pipe.vxl is not a regular file"));
    assert_eq!(folder.run("check c").out, "Checked 1 file: no problems; 2 other files passed over\n");
}

#[test]
fn watching_reports_again_when_a_sibling_is_saved() {
    let folder = Folder::of_samples();
    let mut child = Command::new(VOXSCOPE)
        .args(["check", "--watch", "--json", "keep.cubeset"])
        .current_dir(folder.path())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next().unwrap();
    std::fs::remove_file(folder.path().join("well.schematic")).unwrap();
    let second = lines.next().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first.contains("\"problems\":[]") && second.contains("cubeset/schematic-missing"), "{first}\n{second}");
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_error() {
    let folder = Folder::of_samples();
    assert_eq!(folder.shell(r#""$0" query - doc.counts.bones < robot.b3d"#).out, "6\n");
    let ran = folder.shell(r#"{ "$0" tree walk.replay --depth 9 --json; echo $? >&2; } | head -c 1"#);
    assert_eq!((&*ran.out, &*ran.err), ("{", "0\n"));
}

#[test]
fn nothing_is_written_over_an_inspected_file_or_a_stranger() {
    let folder = Folder::of_samples();
    for script in
        [r#"ln -s oak.bo2 link && "$0" extract oak.bo2 /META -o link"#, r#""$0" render keep.cubeset -o well.schematic"#]
    {
        assert!(folder.shell(script).err.contains("never written over"), "{script}");
    }
    let mine = folder.write("samples/oak.bo2", "mine");
    assert!(folder.run("demo samples").err.contains("oak.bo2 is not the sample"));
    assert_eq!(std::fs::read(mine).unwrap(), b"mine");
}

#[test]
fn text_from_a_file_never_reaches_the_terminal_as_control_codes() {
    let (folder, hostile) = (Folder::empty(), "a\x1b[2J\u{9b}\u{202e}\x07");
    let (model, set) = (format!("{hostile}.b3d"), format!("{hostile}.cubeset"));
    folder.write(&model, b3d::file(&[&b3d::node(hostile, [f32::NAN; 3], &[])]));
    folder.write(&set, cubeset::keep(Edition::First, 0).replace("Well", hostile).replace("/well", hostile));
    let commands: [&[&str]; 8] = [
        &["info"],
        &["check"],
        &["tree", "--depth", "4"],
        &["hex"],
        &["pose"],
        &["slice"],
        &["query", "doc.root:child(doc.root.name) or doc.root.name"],
        &["tree", "/x"],
    ];
    for (file, command, flag) in [&model, &set].into_iter().flat_map(|file| {
        commands.into_iter().flat_map(move |command| ["--json", "--color=never"].map(|flag| (file, command, flag)))
    }) {
        let ran = folder.run_with(&[&[command[0], file, flag], &command[1..]].concat());
        assert!(!(ran.out + &ran.err).contains(['\x1b', '\u{9b}', '\u{202e}', '\x07']), "{command:?} {flag}");
    }
    assert_eq!(
        folder.run_with(&["pose", &model, "--json"]).json()["nodes"][0],
        json!([hostile, ["NaN", "NaN", "NaN"]])
    );
}

#[test]
fn a_script_reports_at_nodes_names_its_own_errors_and_cannot_reach_files() {
    let folder = Folder::of_samples();
    folder.write("rules.lua", "report.warning(doc:node('/Robot/MESH'), 'budget', 'too many')\n\nio.open('x', 'w')");
    let ran = folder.run("check robot.b3d --script rules.lua --json");
    assert_eq!(ran.rules(), ["script/error", "script/budget"]);
    assert_eq!(ran.json()["problems"][0]["message"], "rules.lua:3: `io` is not available in the sandbox");
    assert_eq!(ran.json()["problems"][1]["path"], "/Robot/MESH");
}
