//! The parameters of the analysis (Ashley, chapters 4 and 6).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Ashley's dial: how many closures one variable may hold before they escape. At 0 a closure is
    /// known only under the name that it is made with.
    pub limit: Option<usize>,
    pub context: Context,
}

impl Options {
    pub const DEFAULT_LIMIT: usize = 64;
    /// The analysis of `-O1`.
    pub const QUICK: Options = Options { limit: Some(0), context: Context::Monovariant };
}

impl Default for Options {
    fn default() -> Options {
        Options { limit: Some(Options::DEFAULT_LIMIT), context: Context::Auto }
    }
}

/// When two calls of a procedure are analysed apart. Every choice works within a budget, past which
/// the remaining calls share one analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Context {
    /// Never: 0-CFA.
    Monovariant,
    /// When they are made from different places: 1-CFA.
    OneCall,
    /// When the last two calls differ: 2-CFA.
    TwoCalls,
    /// When their arguments differ in kind: the Cartesian product algorithm.
    Product,
    /// When the procedure is small and passes on what it is given.
    #[default]
    Auto,
}

impl Context {
    /// Each with its name on the command line.
    pub const NAMED: [(&str, Context); 5] = [
        ("0cfa", Context::Monovariant),
        ("1cfa", Context::OneCall),
        ("2cfa", Context::TwoCalls),
        ("cpa", Context::Product),
        ("auto", Context::Auto),
    ];
}
