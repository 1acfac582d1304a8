//! The one table of keys. It drives dispatch, the hints, the help and `docs/keys.md`.

use std::fmt;

use Action::*;
use Key::*;

use crate::model::words::joined;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Enter,
    Esc,
    Tab,
    BackTab,
    Backspace,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Char(' ') => f.write_str("Space"),
            Char(c) => write!(f, "{c}"),
            Ctrl(c) => write!(f, "Ctrl-{}", c.to_ascii_uppercase()),
            BackTab => f.write_str("Shift-Tab"),
            PageUp => f.write_str("PgUp"),
            PageDown => f.write_str("PgDn"),
            named => write!(f, "{named:?}"),
        }
    }
}

/// A signed number is a direction, or a number of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Quit,
    Suspend,
    Redraw,
    Help,
    Escape,
    /// Right and down.
    Move(i64, i64),
    Leap(i64, i64),
    Page(i64),
    Edge(i64),
    Choose,
    NextPane(i64),
    Pane(usize),
    Maximize,
    Search,
    SearchAgain(i64),
    GoTo,
    Follow,
    Back,
    Problem(i64),
    CopyPath,
    CopyValue,
    HexMode,
    Layer(i64),
    Step(i64),
    Stride(i64),
    NextView,
    NextAxis,
    Zoom(i64),
    Fit,
    Play,
    Colors,
    Overlay,
    Change(i64),
    Flip,
    Pin,
    Reload,
    SaveSample,
    Sort,
    FollowNewest,
}

/// What is on the screen, as far as it decides which keys are worth a hint.
#[derive(Clone, Copy, Default)]
pub struct Situation {
    pub in_folder: bool,
    pub has_folder: bool,
    pub is_demo: bool,
    pub in_tree: bool,
    pub in_hex: bool,
    pub in_view: bool,
    pub has_subject: bool,
    pub has_layers: bool,
    pub has_columns: bool,
    pub has_frames: bool,
    pub has_problems: bool,
    pub has_changes: bool,
    pub has_link: bool,
    pub can_go_back: bool,
}

pub struct Binding {
    pub keys: &'static [(Key, Action)],
    pub help: &'static str,
    hint: Option<Hint>,
}

struct Hint {
    /// Lower ones come first, and are the last to be dropped.
    rank: u8,
    /// How many of the keys it names.
    keys: usize,
    label: &'static str,
    when: fn(&Situation) -> bool,
}

pub struct Group {
    pub title: &'static str,
    /// `Some(true)` for the folder's keys, `Some(false)` for a file's, and `None` for both.
    in_folder: Option<bool>,
    pub bindings: &'static [Binding],
}

const fn bind(keys: &'static [(Key, Action)], help: &'static str) -> Binding {
    Binding { keys, help, hint: None }
}

impl Binding {
    const fn hint(self, rank: u8, keys: usize, label: &'static str, when: fn(&Situation) -> bool) -> Self {
        Self { hint: Some(Hint { rank, keys, label, when }), ..self }
    }

    pub fn label(&self) -> String {
        joined(self.keys.iter().map(|(key, _)| key), " ")
    }
}

#[rustfmt::skip]
pub static GROUPS: &[Group] = &[
    Group { title: "Everywhere", in_folder: None, bindings: &[
        bind(&[(Char('?'), Help)], "Show or hide this help").hint(0, 1, "help", |_| true),
        bind(&[(Char('q'), Quit), (Ctrl('c'), Quit)], "Quit").hint(1, 1, "quit", |_| true),
        bind(&[(Char('h'), Move(-1, 0)), (Char('j'), Move(0, 1)), (Char('k'), Move(0, -1)), (Char('l'), Move(1, 0))], "Move; in the tree h and l fold and unfold, and in 3D they orbit"),
        bind(&[(Left, Move(-1, 0)), (Down, Move(0, 1)), (Up, Move(0, -1)), (Right, Move(1, 0))], "The same"),
        bind(&[(PageUp, Page(-1)), (PageDown, Page(1)), (Ctrl('u'), Page(-1)), (Ctrl('d'), Page(1))], "Move by a page"),
        bind(&[(Char('g'), Edge(-1)), (Char('G'), Edge(1)), (Home, Edge(-1)), (End, Edge(1))], "Go to the start or the end"),
        bind(&[(Esc, Escape)], "Cancel a search or a filter, or go back to the folder").hint(4, 1, "files", |s| s.has_folder && !s.in_folder),
        bind(&[(Char('r'), Reload)], "Reload now"),
        bind(&[(Ctrl('l'), Redraw)], "Draw the screen again"),
        bind(&[(Ctrl('z'), Suspend)], "Suspend"),
    ] },
    Group { title: "In a file", in_folder: Some(false), bindings: &[
        bind(&[(Tab, NextPane(1)), (BackTab, NextPane(-1))], "Next and previous pane").hint(6, 1, "pane", |_| true),
        bind(&[(Char('1'), Pane(0)), (Char('2'), Pane(1)), (Char('3'), Pane(2)), (Char('4'), Pane(3)), (Char('5'), Pane(4))], "Tree, View, Hex, Details, Problems"),
        bind(&[(Char('z'), Maximize)], "Fill the screen with this pane, and back").hint(13, 1, "full", |_| true),
        bind(&[(Enter, Choose), (Char(' '), Choose)], "Fold or unfold, or follow a reference").hint(10, 1, "fold", |s| s.in_tree),
        bind(&[(Char('H'), Leap(-1, 0)), (Char('J'), Leap(0, 1)), (Char('K'), Leap(0, -1)), (Char('L'), Leap(1, 0))], "Leap: by siblings in the tree, by 10 in a slice; pan a model"),
        bind(&[(Char('!'), Problem(1)), (Char('@'), Problem(-1))], "Next and previous problem").hint(2, 1, "problem", |s| s.has_problems),
        bind(&[(Char('/'), Search)], "Search: nodes, bytes such as 4e ?? 45, or in the View a block or #rrggbb").hint(11, 1, "search", |_| true),
        bind(&[(Char('n'), SearchAgain(1)), (Char('N'), SearchAgain(-1))], "Next and previous match"),
        bind(&[(Char(':'), GoTo)], "Go to a /path, an offset, a line such as L12, or x,y or x,y,z").hint(12, 1, "go to", |_| true),
        bind(&[(Char('f'), Follow)], "Follow a reference").hint(3, 1, "follow", |s| s.has_link),
        bind(&[(Char('b'), Back), (Backspace, Back)], "Go back to where the last jump started").hint(9, 1, "back", |s| s.can_go_back),
        bind(&[(Char('y'), CopyPath), (Char('Y'), CopyValue)], "Copy the path, or the value"),
        bind(&[(Char('m'), HexMode)], "Hex mode: records, classic, or source for text").hint(7, 1, "mode", |s| s.in_hex),
    ] },
    Group { title: "Voxels, models and time", in_folder: Some(false), bindings: &[
        bind(&[(Char('['), Layer(-1)), (Char(']'), Layer(1))], "Previous and next layer; in the solid view, cut there").hint(5, 2, "layer", |s| s.has_layers),
        bind(&[(Char('{'), Layer(-10)), (Char('}'), Layer(10))], "Ten layers"),
        bind(&[(Char(','), Step(-1)), (Char('.'), Step(1))], "Previous and next column or frame").hint(5, 2, "step", |s| s.has_columns || s.has_frames),
        bind(&[(Char('<'), Stride(-1)), (Char('>'), Stride(1))], "A row of columns, or ten frames"),
        bind(&[(Char('p'), Play)], "Play or pause").hint(5, 1, "play", |s| s.has_frames),
        bind(&[(Char('v'), NextView)], "Next view: slice, map, solid; or model, wireframe, outline").hint(7, 1, "view", |s| s.has_subject),
        bind(&[(Char('a'), NextAxis)], "Slice across the next axis; look along the next axis in 3D").hint(9, 1, "axis", |s| s.in_view && s.has_subject),
        bind(&[(Char('+'), Zoom(1)), (Char('-'), Zoom(-1)), (Char('='), Zoom(1))], "Zoom in and out").hint(9, 2, "zoom", |s| s.in_view && s.has_subject),
        bind(&[(Char('0'), Fit)], "Fit the picture, and undo the cut"),
        bind(&[(Char('t'), Colors)], "Colours of a slice, height colours of a map, textures of a model"),
        bind(&[(Char('s'), Overlay)], "Relief of a map, guides of a solid, skeleton of a model"),
    ] },
    Group { title: "After a save", in_folder: Some(false), bindings: &[
        bind(&[(Char('c'), Change(1)), (Char('C'), Change(-1))], "Next and previous change").hint(2, 1, "change", |s| s.has_changes),
        bind(&[(Char('o'), Flip)], "Flip between the old version and the present one").hint(8, 1, "old", |s| s.has_changes),
        bind(&[(Char('P'), Pin)], "Pin the present version as the baseline, or let it go"),
        bind(&[(Char('w'), SaveSample)], "In the demo: save an edit to the sample, as an exporter would").hint(3, 1, "save an edit", |s| s.is_demo),
    ] },
    Group { title: "In a folder", in_folder: Some(true), bindings: &[
        bind(&[(Enter, Choose), (Char(' '), Choose)], "Open the file").hint(2, 1, "open", |_| true),
        bind(&[(Char('/'), Search)], "Filter by name, format or rule").hint(4, 1, "filter", |_| true),
        bind(&[(Char('!'), Problem(1)), (Char('@'), Problem(-1))], "Next and previous file with a problem").hint(3, 1, "problem", |s| s.has_problems),
        bind(&[(Char('s'), Sort)], "Sort by name, problems, time or size").hint(5, 1, "sort", |_| true),
        bind(&[(Char('F'), FollowNewest)], "Follow the newest save: open whichever file is saved").hint(6, 1, "follow saves", |_| true),
    ] },
];

fn bindings(in_folder: bool) -> impl Iterator<Item = &'static Binding> {
    GROUPS
        .iter()
        .filter(move |group| group.in_folder.is_none_or(|scope| scope == in_folder))
        .flat_map(|group| group.bindings)
}

pub fn action_for(key: Key, in_folder: bool) -> Option<Action> {
    bindings(in_folder).flat_map(|binding| binding.keys).find(|bound| bound.0 == key).map(|bound| bound.1)
}

/// Keys and labels, the most needed first.
pub fn hints(situation: &Situation) -> Vec<(String, &'static str)> {
    let offered = bindings(situation.in_folder).filter_map(|binding| Some((binding, binding.hint.as_ref()?)));
    let mut offered: Vec<_> = offered.filter(|(_, hint)| (hint.when)(situation)).collect();
    offered.sort_by_key(|(_, hint)| hint.rank);
    let label = |hint: &Hint| match hint.label {
        "step" if situation.has_columns => "column",
        "step" => "frame",
        label => label,
    };
    offered
        .into_iter()
        .map(|(binding, hint)| (joined(binding.keys[..hint.keys].iter().map(|(key, _)| key), " "), label(hint)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_in_one_place() {
        for in_folder in [false, true] {
            for (key, action) in bindings(in_folder).flat_map(|binding| binding.keys) {
                assert_eq!(action_for(*key, in_folder), Some(*action), "{key}");
            }
        }
    }
}
