//! The reference pages are what the code generates, and the examples run. `UPDATE_DOCS=1` writes the pages again.

use std::path::PathBuf;

use clap::CommandFactory;
use voxscope::cli::Cli;
use voxscope::model::words::joined;
use voxscope::tui::keys::GROUPS;
use voxscope::workspace::all_rules;

use crate::fixtures::Folder;

fn page_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "docs", name].iter().collect()
}

fn assert_current(name: &str, title: &str, body: &str) {
    let page = format!("# {title}\n\n<!-- Generated from the code by `UPDATE_DOCS=1 cargo test docs`. -->\n{body}");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(page_path(name), &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(page_path(name)).unwrap() == page,
        "docs/{name} is stale: run UPDATE_DOCS=1 cargo test docs"
    );
}

#[test]
fn keys() {
    let groups = GROUPS.iter().map(|group| {
        let rows = group
            .bindings
            .iter()
            .map(|binding| format!("| `{}` | {} |\n", binding.label().replace(' ', "` `"), binding.help));
        format!("\n## {}\n\n| Keys | Action |\n|---|---|\n{}", group.title, joined(rows, ""))
    });
    let mouse = "\n## The mouse\n\nA click selects, in any pane and on the timeline. The wheel moves the selection, or zooms a picture. Dragging turns a 3D view.\n";
    assert_current("keys.md", "Keys", &(joined(groups, "") + mouse));
}

#[test]
fn commands() {
    let root = Cli::command();
    let commands = std::iter::once(("voxscope".to_owned(), root.clone()))
        .chain(root.get_subcommands().map(|command| (format!("voxscope {}", command.get_name()), command.clone())));
    let sections = commands.map(|(name, command)| {
        let help = command.bin_name(&name).term_width(100).render_help().to_string();
        format!("\n## {name}\n\n```text\n{}\n```\n", joined(help.lines().map(str::trim_end), "\n"))
    });
    assert_current(
        "commands.md",
        "Commands",
        &format!("\nPaths, places and JSON are in [json.md](json.md).\n{}", joined(sections, "")),
    );
}

#[test]
fn rules() {
    let rules: Vec<_> = all_rules().collect();
    let families = rules.chunk_by(|a, b| a.id.split('/').next() == b.id.split('/').next()).map(|family| {
        let cell = |text: &str| text.replace('|', "\\|").replace('<', "&lt;");
        let rows = family.iter().map(|rule| {
            format!(
                "| `{}` | {} | {} | {} | {} |\n",
                rule.id,
                rule.severity,
                cell(rule.finds),
                cell(rule.effect),
                cell(rule.mend)
            )
        });
        let head = "| Rule | Severity | What it finds | What the game does | How to mend it |\n|---|---|---|---|---|\n";
        format!("\n## {}\n\n{head}{}", family[0].id.split('/').next().unwrap(), joined(rows, ""))
    });
    let intro = "\n`voxscope explain RULE` prints one of these. The rules and their severities are model-labelled, from the sources of the loaders.\n";
    assert_current("rules.md", "Rules", &format!("{intro}{}", joined(families, "")));
}

#[test]
fn the_examples_run_on_the_samples_whose_names_say_whether_they_are_broken() {
    let folder = Folder::empty();
    for name in folder.run("demo .").out.lines().filter(|name| !name.ends_with(".txt") && !name.ends_with(".png")) {
        assert_eq!(folder.run(&format!("check --strict {name}")).status, i32::from(name.contains("broken")), "{name}");
    }
    for command in Cli::command().get_subcommands() {
        let example = command.get_after_help().unwrap().to_string();
        let ran = folder.run(example.split_once("  voxscope ").unwrap().1);
        assert_eq!(ran.status, i32::from(command.get_name() == "diff"), "{example}: {}", ran.err);
    }
    let page = std::fs::read_to_string(page_path("lua.md")).unwrap();
    let examples: Vec<_> = page.split("<!-- example: ").skip(1).collect();
    assert_eq!(examples.len(), 5);
    for example in examples {
        let block = |fence: &str| example.split_once(fence).unwrap().1.split_once("```").unwrap().0;
        let ((kind, file), code, printed) =
            (example.split_once(" -->").unwrap().0.split_once(' ').unwrap(), block("```lua\n"), block("```text\n"));
        folder.write("s.lua", code);
        let ran = if kind == "query" {
            folder.run_with(&["query", file, "--", code])
        } else {
            folder.run_with(&["check", file, "--script", "s.lua"])
        };
        assert!(
            ran.out == printed || kind == "script" && ran.out.starts_with(printed),
            "{code}\n{}{}",
            ran.out,
            ran.err
        );
    }
}
