//! The command line. Released flags keep their names and meanings.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::values::{axis_named, parse_dimensions, parse_finite, parse_positive, parse_size};
use crate::analysis::place::{Place, parse_offset};
use crate::decode::limits::DEFAULT_MAX_SIZE;
use crate::formats::{FORMATS, Format, Options};
use crate::model::Axis;

/// Inspect voxel maps, block prefabs, models and replays in the terminal
#[derive(Parser)]
#[command(
    name = "voxscope",
    version,
    max_term_width = 100,
    override_usage = "voxscope [OPTIONS] [PATH]...\n       voxscope COMMAND [OPTIONS] ...",
    after_help = "Examples:\n  voxscope demo\n  voxscope map.vxl --at 256,256\n\n\
        Exit status: 0 fine; 1 `check` found errors, or `diff` found changes; 2 could not run."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub open: Open,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Args, Default)]
pub struct Open {
    /// Files or folders to open; `.` if there is none. With no terminal, prints `info`
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Start at a /path, an offset, a line such as L12, or x,y or x,y,z
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    pub at: Option<Place>,
    /// Mark what differs from this older file
    #[arg(long, value_name = "OLD")]
    pub against: Option<PathBuf>,
    /// Do not reload when files change
    #[arg(long, conflicts_with = "poll")]
    pub no_watch: bool,
    /// Find changes by size and time alone, five times a second
    #[arg(long)]
    pub poll: bool,
    /// Add the rules of this Lua script
    #[arg(long, value_name = "FILE.lua")]
    pub script: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub json: bool,
    /// Read files as this format, whatever their content and name
    #[arg(long, global = true, value_parser = PossibleValuesParser::new(FORMATS.iter().map(|format| format.id)))]
    pub format: Option<String>,
    /// Whether to use colours, and how many
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: Coloring,
    /// Draw with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// A VXL map's side, in place of the guess
    #[arg(long, global = true, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=4096))]
    pub map_side: Option<usize>,
    /// A VXL map's depth, in place of the guess
    #[arg(long, global = true, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=256))]
    pub map_depth: Option<usize>,
    /// The largest file or inflated buffer to read, in bytes or with K, M or G; 2G if not given
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    pub max_size: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Coloring {
    Auto,
    Always,
    Never,
    #[value(name = "16")]
    Ansi16,
    #[value(name = "256")]
    Ansi256,
    Truecolor,
}

// Deferred, so that a run builds the options of one command only.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Write sample files of every format, sound and broken, and open them
    #[command(after_help = "Example:\n  voxscope demo samples")]
    Demo {
        /// Where to write them. Only files that the demo itself wrote are written again
        #[arg(default_value = "voxscope-demo")]
        dir: PathBuf,
    },
    /// Say what a file is, what it holds, and whether it will load
    #[command(after_help = "Example:\n  voxscope info island.vxl robot.b3d")]
    Info {
        /// Files or folders; `-` is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print the problems of files and folders, as a compiler does
    #[command(after_help = "Example:\n  voxscope check --strict --allow vxl/open-floor island.vxl")]
    Check(Check),
    /// Say what a rule finds, what the game does, and how to mend it
    #[command(after_help = "Example:\n  voxscope explain vxl/truncated")]
    Explain {
        /// A rule's id, or a format to list its rules; all are listed if there is none
        rule: Option<String>,
    },
    /// Print the tree of a file or of one node
    #[command(after_help = "Example:\n  voxscope tree island.vxl /rows/256/256 --depth 3")]
    Tree(Tree),
    /// Print a node's bytes, each record beside its meaning
    #[command(after_help = "Example:\n  voxscope hex island.vxl /rows/256/256")]
    Hex(Target),
    /// Name the deepest node that owns a byte
    #[command(after_help = "Example:\n  voxscope at robot.b3d 0x1a0")]
    At {
        /// The file
        file: PathBuf,
        /// Decimal, or hexadecimal with 0x
        #[arg(value_parser = parse_offset)]
        offset: usize,
        /// An inner buffer, such as `inflated` or `world.vcap!world.dat`
        #[arg(long, value_name = "NAME")]
        source: Option<String>,
    },
    /// Print one layer of voxels as text
    #[command(after_help = "Example:\n  voxscope slice keep.cubeset /Pieces/Gate --axis y --layer 1")]
    Slice(Slice),
    /// Print the spans and voxels of one VXL column
    #[command(after_help = "Example:\n  voxscope column island.vxl 256 256", allow_negative_numbers = true)]
    Column {
        /// The map
        file: PathBuf,
        /// From the west, from 0
        x: i64,
        /// From the north, from 0
        y: i64,
    },
    /// Print the world positions of a model's or an entity's bones at a frame
    #[command(after_help = "Example:\n  voxscope pose robot.b3d --frame 5.5")]
    Pose {
        #[command(flatten)]
        target: Target,
        /// As the file numbers frames; the first if not given
        #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_finite)]
        frame: Option<f64>,
    },
    /// Print what changed between two files, by meaning
    #[command(after_help = "Example:\n  voxscope diff robot.b3d broken-bad-vertex-index.b3d --tolerance 0.001")]
    Diff(Diff),
    /// Evaluate a Lua expression or chunk over a file
    #[command(after_help = "Example:\n  voxscope query robot.b3d doc.counts.bones")]
    Query {
        /// The file, which Lua sees as `doc`
        file: PathBuf,
        /// An expression, or statements with a `return`
        #[arg(allow_hyphen_values = true)]
        lua: String,
    },
    /// Write out a node's bytes, inflated
    #[command(after_help = "Example:\n  voxscope extract walk.replay /world.vcap -o world.vcap")]
    Extract {
        /// The file
        file: PathBuf,
        /// A node's path
        node: String,
        /// Where to write; `-` is standard output
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Draw a picture of a file or of one node, as a PNG or on the terminal
    #[command(after_help = "Example:\n  voxscope render robot.b3d --frame 6 --yaw 60 -o robot-6.png")]
    Render(Render),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  voxscope completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  voxscope man")]
    Man,
}

#[derive(Args)]
pub struct Target {
    /// The file; `-` is standard input
    pub file: PathBuf,
    /// A node's path, as `tree` prints it
    pub node: Option<String>,
}

#[derive(Args)]
pub struct Check {
    /// Files, or folders to go through; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Keep running, and report again at each save
    #[arg(long)]
    pub watch: bool,
    /// With --watch, find changes by size and time alone
    #[arg(long, requires = "watch")]
    pub poll: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Do not report this rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Add the rules of this Lua script
    #[arg(long, value_name = "FILE.lua")]
    pub script: Option<PathBuf>,
}

#[derive(Args)]
pub struct Tree {
    #[command(flatten)]
    pub target: Target,
    /// How many levels to print
    #[arg(long, value_name = "N", default_value_t = 2)]
    pub depth: usize,
    /// The most children to print for one node: 100 as text and 65536 as JSON if not given
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
}

#[derive(Args)]
pub struct Slice {
    #[command(flatten)]
    pub target: Target,
    /// The axis to cut across; the vertical one if not given
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(["x", "y", "z"]).map(|name| axis_named(&name)))]
    pub axis: Option<Axis>,
    /// In the file's own coordinates; one worth seeing if not given
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub layer: Option<i64>,
    /// The frame of a world that changes
    #[arg(long, value_name = "N")]
    pub frame: Option<usize>,
}

#[derive(Args)]
pub struct Diff {
    /// The earlier file
    pub old: PathBuf,
    /// The later file
    pub new: PathBuf,
    /// Ignore floats that differ by no more than this
    #[arg(long, value_name = "X", default_value_t = 0.0, value_parser = parse_finite)]
    pub tolerance: f64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ViewName {
    Map,
    Solid,
    Model,
    Wire,
    Image,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Render {
    #[command(flatten)]
    pub target: Target,
    /// The PNG to write; without it the picture is printed
    #[arg(short, long, value_name = "OUT.png")]
    pub output: Option<PathBuf>,
    /// The one that suits the file if not given. A map alone has one pixel a column, unshaded
    #[arg(long)]
    pub view: Option<ViewName>,
    /// In pixels for a PNG (800x600 if not given), and in cells on the terminal
    #[arg(long, value_name = "WxH", value_parser = parse_dimensions)]
    pub size: Option<[usize; 2]>,
    /// Degrees around the vertical: 0 looks from +z or the south, 90 from +x or the east
    #[arg(long, value_name = "DEGREES", default_value_t = 35.0, value_parser = parse_finite)]
    pub yaw: f64,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEGREES", default_value_t = 25.0, value_parser = parse_finite)]
    pub pitch: f64,
    /// 1 fits the subject
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = parse_positive)]
    pub zoom: f64,
    /// As the file numbers frames; the first if not given
    #[arg(long, value_name = "N", value_parser = parse_finite)]
    pub frame: Option<f64>,
    /// Cut a solid away above this layer
    #[arg(long, value_name = "N")]
    pub layer: Option<i32>,
    /// Colour a map by height
    #[arg(long)]
    pub by_height: bool,
    /// Shade a map's slopes
    #[arg(long)]
    pub relief: bool,
    /// Draw the skeleton over a shaded model
    #[arg(long)]
    pub skeleton: bool,
    /// Leave out a model's textures
    #[arg(long)]
    pub no_textures: bool,
    /// Leave out axes, connectors, hitboxes and the like
    #[arg(long)]
    pub no_guides: bool,
}

impl Open {
    pub fn first_given(&self) -> Option<&'static str> {
        let Self { paths, at, against, no_watch, poll, script } = self;
        let given = [
            (!paths.is_empty(), "PATH"),
            (at.is_some(), "--at"),
            (against.is_some(), "--against"),
            (*no_watch, "--no-watch"),
            (*poll, "--poll"),
            (script.is_some(), "--script"),
        ];
        given.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
    }
}

impl Global {
    pub fn options(&self) -> Options {
        let format = self.format.as_deref().and_then(Format::by_id);
        Options {
            format,
            max_size: self.max_size.unwrap_or(DEFAULT_MAX_SIZE),
            map_side: self.map_side,
            map_depth: self.map_depth,
        }
    }
}
