//! What a compilation is asked to do.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use tailwater_flow::Context;
pub use tailwater_opt::pipeline::Audit;
use target_lexicon::Triple;

use crate::CLibraries;

/// Where the program's text comes from.
#[derive(Clone, Debug)]
pub struct Input {
    pub file: PathBuf,
    /// Searched for libraries, after the program's own folder.
    pub library_folders: Vec<PathBuf>,
    /// Features for `cond-expand`, beside the standard ones.
    pub features: Vec<String>,
    /// Whether the cache is read and written.
    pub use_cache: bool,
}

/// How the program is compiled. The cache's key is this value's `Debug` text, so it covers every field.
#[derive(Clone, Debug)]
pub struct Options {
    pub level: Level,
    pub triple: Triple,
    /// Names from [`crate::pipeline::pass_names`].
    pub disabled: Vec<String>,
    /// `None` leaves the choice to the level.
    pub flow_limit: Option<FlowLimit>,
    pub context: Option<Context>,
    /// Check the IR's invariants after every pass.
    pub verify: bool,
    /// Assert at run time the facts that optimizations rely on.
    pub audit: Option<Audit>,
    /// Count the executions of [`tailwater_abi::image::COUNTERS`].
    pub instrument: bool,
    /// Describe lines, procedures and frames to debuggers and profilers.
    pub debug: bool,
    pub c_libraries: CLibraries,
    /// If there is one, the program's errors name each source by its way from this folder.
    pub names_from: Option<PathBuf>,
}

impl Options {
    /// The level sets the parameters of the flow analysis that have no option of their own.
    pub fn flow(&self) -> tailwater_flow::Options {
        let usual = if self.level == Level::O1 { tailwater_flow::Options::QUICK } else { Default::default() };
        let limit = match self.flow_limit {
            None => usual.limit,
            Some(FlowLimit::Limited(limit)) => Some(limit as usize),
            Some(FlowLimit::Unlimited) => None,
        };
        tailwater_flow::Options { limit, context: self.context.unwrap_or(usual.context) }
    }

    pub(crate) fn passes(&self) -> tailwater_opt::pipeline::Options {
        tailwater_opt::pipeline::Options {
            level: self.level as u8,
            disabled: self.disabled.clone(),
            flow: self.flow(),
            audit: self.audit,
        }
    }

    /// Whether the solution of the summaries' rules is all the flow analysis that the passes need.
    pub(crate) fn is_analysed_in_stages(&self) -> bool {
        tailwater_opt::pipeline::Context::can_carry(&self.passes())
    }

    pub(crate) fn codegen(&self) -> tailwater_codegen::Options {
        tailwater_codegen::Options {
            triple: self.triple.clone(),
            verify: self.verify,
            instrument: self.instrument,
            names_from: self.names_from.clone(),
            debug: self.debug.then(|| std::env::current_dir().unwrap_or_else(|_| ".".into())),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    O0,
    O1,
    O2,
}

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "0" => Ok(Level::O0),
            "1" => Ok(Level::O1),
            "2" => Ok(Level::O2),
            _ => Err("the levels are -O0, -O1 and -O2".into()),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// The bound on the flow analysis's work, which trades precision for time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowLimit {
    Limited(u32),
    Unlimited,
}

impl FromStr for FlowLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "none" {
            return Ok(FlowLimit::Unlimited);
        }
        text.parse().map(FlowLimit::Limited).map_err(|_| "expected a whole number or `none`".into())
    }
}

/// A request to stop at a stage and print the program.
#[derive(Clone, Debug)]
pub struct DumpRequest {
    pub stage: Stage,
    /// A name from [`crate::pipeline::pass_names`]; only with [`Stage::Opt`].
    pub after: Option<String>,
    /// Show only the procedures of this name.
    pub function: Option<String>,
    /// Show the standard library's code too.
    pub all: bool,
    pub format: DumpFormat,
}

impl DumpRequest {
    /// Asks for the program itself, as code generation gets it.
    pub(crate) const FINAL_PROGRAM: DumpRequest = DumpRequest {
        stage: Stage::Closures,
        after: None,
        function: None,
        all: true,
        format: DumpFormat::Json,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DumpFormat {
    Text,
    /// This and the next are graphs of the program in CPS.
    Json,
    Dot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Core,
    Anf,
    Flow,
    Cps,
    Opt,
    Closures,
    Clif,
    Asm,
}

impl Stage {
    pub const NAMED: [(&str, Stage); 8] = [
        ("core", Stage::Core),
        ("anf", Stage::Anf),
        ("flow", Stage::Flow),
        ("cps", Stage::Cps),
        ("opt", Stage::Opt),
        ("closures", Stage::Closures),
        ("clif", Stage::Clif),
        ("asm", Stage::Asm),
    ];

    pub fn name(self) -> &'static str {
        Stage::NAMED[self as usize].0
    }
}

impl FromStr for Stage {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Stage::NAMED.iter().find(|(name, _)| *name == text);
        found
            .map(|&(_, stage)| stage)
            .ok_or_else(|| format!("the stages are {}", Stage::NAMED.map(|(name, _)| name).join(", ")))
    }
}
