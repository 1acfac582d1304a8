//! Guesses what the terminal can show, without asking it: over a slow link an answer would be waited for.

use std::io::IsTerminal;

use super::args::{Coloring, Global};
use crate::draw::theme::{Depth, Theme};

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty()).map(|value| value.to_lowercase())
}

pub fn theme(global: &Global) -> Theme {
    let term = variable("TERM").unwrap_or_default();
    let is_plain = term == "dumb" || term.starts_with("vt") && !term.starts_with("vte");
    let has_rgb = variable("COLORTERM").is_some_and(|value| value == "truecolor" || value == "24bit")
        || ["direct", "kitty", "alacritty", "wezterm", "foot", "ghostty"].iter().any(|name| term.contains(name));
    let available = if has_rgb {
        Depth::True
    } else if term.contains("256") {
        Depth::Ansi256
    } else {
        Depth::Ansi16
    };
    let depth = match global.color {
        Coloring::Auto if is_plain || variable("NO_COLOR").is_some() || !std::io::stdout().is_terminal() => Depth::None,
        Coloring::Auto | Coloring::Always => available,
        Coloring::Never => Depth::None,
        Coloring::Ansi16 => Depth::Ansi16,
        Coloring::Ansi256 => Depth::Ansi256,
        Coloring::Truecolor => Depth::True,
    };
    // SSH often passes on no locale at all, and then the terminal is almost always UTF-8.
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    let is_legacy = locale.is_some_and(|locale| !locale.contains("utf-8") && !locale.contains("utf8"));
    Theme { depth, is_ascii: global.ascii || std::io::stdout().is_terminal() && (is_legacy || is_plain) }
}
