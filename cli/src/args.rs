//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use monadic_aam::{Choice, ContextChoice, DEFAULT_MAX_HEAP, Program, StoreChoice, ValuesChoice};

use crate::rules::RulesCommand;

/// Run and analyse Scheme programs
#[derive(Parser)]
#[command(
    name = "aam",
    version,
    after_help = "\
Examples:
  aam check src/                                   Find the errors that programs can hit
  aam analyze main.scm                             Say what flows where
  aam analyze main.scm --format html -o main.html  The same, as a page to explore
  aam run main.scm                                 Run a program
  aam rules analyze cek.rules term.sexp            Analyse a language of your own

Exit status:
  0  done
  1  run: the program failed; check: there is a certain error
  2  bad usage, or a file that cannot be read or parsed
  3  stopped at a limit"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the errors that programs can hit
    #[command(after_help = "\
Without an analysis flag, finer and finer analyses are tried while errors remain.

Examples:
  aam check main.scm
  aam check --strict src/ tests/
  aam check . --external '(chibi test)'
  aam check src/ --format sarif -o aam.sarif")]
    Check(CheckArgs),
    /// Say what flows where
    #[command(after_help = "\
Examples:
  aam analyze main.scm --context m1 --values constants
  aam analyze main.scm --format html -o main.html
  aam analyze main.scm --format dot | dot -Tsvg > calls.svg")]
    Analyze(AnalyzeArgs),
    /// Run a program
    #[command(after_help = "\
Examples:
  aam run main.scm -- --its-own-flag
  echo '(expt 2 100)' | aam run - --result")]
    Run(RunArgs),
    /// Set several analyses side by side: their cost and their precision
    #[command(after_help = "Example:\n  aam compare main.scm --timeout 2")]
    Compare(CompareArgs),
    /// Print a program as the semantics sees it
    #[command(after_help = "Example:\n  echo '(display (+ 1 2))' | aam cps -")]
    Cps(CpsArgs),
    /// Run, analyse and test a machine that is written as rewrite rules
    #[command(subcommand)]
    Rules(RulesCommand),
    /// Print a script that completes aam's arguments in a shell
    #[command(after_help = "Example:\n  source <(aam completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct CheckArgs {
    /// Programs, libraries, folders of them, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Fail on a possible error too
    #[arg(long)]
    pub strict: bool,
    /// List the weak warnings too, as --strict does
    #[arg(long)]
    pub all: bool,
    /// A library, name or loaded file that comes from elsewhere, so that its absence is no problem
    #[arg(long, value_name = "NAME")]
    pub external: Vec<String>,
    /// The form of the diagnostics
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckFormat,
    /// Write the diagnostics to a file
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// How many programs to check at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub analysis: AnalysisArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum CheckFormat {
    #[default]
    Text,
    Json,
    Sarif,
}

#[derive(Args)]
pub struct RunArgs {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// What the program's (command-line) has after its name
    pub arguments: Vec<String>,
    /// Write the value of the last form, on a line of its own
    #[arg(long)]
    pub result: bool,
    /// Stop when the program's live data takes more than this
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MAX_HEAP >> 20)]
    pub max_heap: usize,
    /// Stop after this long [default: never]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Args)]
pub struct AnalyzeArgs {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Let unseen code call the exports and the unused procedures, and supply what is missing
    #[arg(long)]
    pub open: bool,
    /// A library, name or loaded file that comes from elsewhere, so that its absence is no problem
    #[arg(long, value_name = "NAME", requires = "open")]
    pub external: Vec<String>,
    /// What --format dot draws [default: calls]
    #[arg(long, value_enum)]
    pub graph: Option<GraphKind>,
    /// Write the report to a file
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub analysis: AnalysisArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Html,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum GraphKind {
    Calls,
    States,
}

#[derive(Args)]
pub struct CompareArgs {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Args)]
pub struct CpsArgs {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Language")]
pub struct LanguageArgs {
    /// Look for libraries and included files here too
    #[arg(short = 'I', value_name = "DIR")]
    pub search_path: Vec<PathBuf>,
    /// Read names without regard to case, as old programs expect
    #[arg(long)]
    pub fold_case: bool,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisArgs {
    /// What tells calls apart: 0cfa, 1cfa, 2cfa, ... (k-CFA); m1, m2, ... (m-CFA); or cpa (the kinds of the arguments) [default: 0cfa]
    #[arg(long, value_parser = context)]
    context: Option<ContextChoice>,
    /// One store in all, one for each program point, or one for each state [default: shared]
    #[arg(long, value_parser = one_of::<StoreChoice>(&["shared", "flow", "path"]))]
    store: Option<StoreChoice>,
    /// What is known of a value [default: types]
    #[arg(long, value_parser = one_of::<ValuesChoice>(&["types", "constants", "signs", "intervals"]))]
    values: Option<ValuesChoice>,
    /// Forget what can no longer be reached (abstract garbage collection)
    #[arg(long)]
    gc: bool,
    /// Let an assignment replace a value where that is sound (abstract counting)
    #[arg(long)]
    count: bool,
    /// Send each return to its own callers alone
    #[arg(long)]
    summarize: bool,
}

impl AnalysisArgs {
    pub fn is_given(&self) -> bool {
        *self != AnalysisArgs::default()
    }

    pub fn choice(&self) -> Choice {
        let mut choice = Choice::default();
        choice.context = self.context.unwrap_or_default();
        choice.store = self.store.unwrap_or_default();
        choice.values = self.values.unwrap_or_default();
        choice.gc = self.gc;
        choice.count = self.count;
        choice.summarize = self.summarize;
        choice
    }

    /// The same, unless the program is an open one, for which only a shared store is sound.
    pub fn choice_for(&self, program: &Program) -> Choice {
        let mut choice = self.choice();
        if program.is_open() {
            choice.store = StoreChoice::Shared;
            choice.gc = false;
            choice.count = false;
        }
        choice
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop an analysis after this long [default: 60; for compare, 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop an analysis that has more states than this
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    pub max_states: usize,
    /// Stop an analysis when the process takes more memory than this
    #[arg(long, value_name = "MIB", default_value_t = 3072)]
    pub max_memory: usize,
    /// Check that each result is a fixed point, by stepping every state once more with no cache
    #[arg(long, help_heading = "Analysis")]
    pub certify: bool,
}

/// A parser for one of these words, which also lists them in the help and in completions.
pub fn one_of<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| "expected a positive number".to_owned())
}

/// Object sensitivity would tell nothing apart, since no call in Scheme has a receiver.
fn context(text: &str) -> Result<ContextChoice, &'static str> {
    let context = text.parse().ok().filter(|it| !matches!(it, ContextChoice::Object(_)));
    context.ok_or("expected 0cfa, 1cfa, 2cfa, ... or m1, m2, ... or cpa")
}
