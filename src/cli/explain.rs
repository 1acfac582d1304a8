//! `explain` and `man`: what voxscope says of itself.

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use ratatui::style::Stylize;
use serde_json::json;

use super::{Cli, Outcome, Session, Status};
use crate::draw::theme;
use crate::model::Rule;
use crate::model::words::{joined, suggestion};
use crate::workspace::all_rules;

pub fn rule_named(id: &str) -> Result<&'static Rule, String> {
    all_rules().find(|rule| rule.id == id).ok_or_else(|| {
        let namesakes =
            joined(all_rules().map(|rule| rule.id).filter(|known| known.split('/').nth(1) == Some(id)), " or ");
        if !namesakes.is_empty() {
            return format!("there is no rule {id}; did you mean {namesakes}?");
        }
        let hint = Some(suggestion(id, all_rules().map(|rule| rule.id))).filter(|hint| !hint.is_empty());
        format!("there is no rule {id}{}", hint.as_deref().unwrap_or("; `voxscope explain` lists them"))
    })
}

pub fn run(id: Option<&str>, session: &mut Session) -> Outcome {
    let in_family = |rule: &&Rule| id.is_none_or(|id| rule.id.split('/').next() == Some(id.trim_end_matches('/')));
    let mut rules: Vec<_> = all_rules().filter(in_family).collect();
    let is_one = rules.is_empty();
    if is_one {
        rules.push(rule_named(id.unwrap_or_default())?);
    }
    for Rule { id, severity, finds, effect, mend } in rules {
        let color = theme::severity_color(*severity);
        if session.is_json {
            session.out.json(
                &json!({"rule": id, "severity": severity.to_string(), "finds": finds, "effect": effect, "mend": mend}),
            );
        } else if is_one {
            session.out.line(vec![id.bold(), format!("  {severity}").fg(color)]);
            for (heading, text) in [("What it finds", finds), ("What the game does", effect), ("How to mend it", mend)]
            {
                session.out.lines(["".into(), heading.bold().into()]);
                session.out.lines(textwrap::wrap(text, 78).into_iter().map(|line| format!("  {line}").into()));
            }
        } else {
            session.out.line(vec![format!("{id:<32}").bold(), format!("{severity:<9}").fg(color), (*finds).into()]);
        }
    }
    Ok(Status::Fine)
}

/// One page, with a section for each command.
pub fn man(session: &mut Session) -> Outcome {
    let (command, mut page) = (Cli::command(), Vec::new());
    let mut render = || {
        let man = Man::new(command.clone());
        for section in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            section(&man, &mut page)?;
        }
        let mut commands = Roff::new();
        commands.control("SH", ["COMMANDS"]);
        for command in command.get_subcommands() {
            let help = command
                .clone()
                .bin_name(format!("voxscope {}", command.get_name()))
                .disable_help_flag(true)
                .term_width(72)
                .render_help();
            commands.control("PP", []).text([bold(command.get_name())]).control("RS", []).control("nf", []);
            for line in help.to_string().lines() {
                commands.text([roman(line)]);
            }
            commands.control("fi", []).control("RE", []);
        }
        commands.to_writer(&mut page)?;
        man.render_extra_section(&mut page)
    };
    render().map_err(|error: std::io::Error| error.to_string())?;
    session.out.bytes(&page);
    Ok(Status::Fine)
}
