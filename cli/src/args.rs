//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use monadic_aam::{Choice, ContextChoice, DEFAULT_MAX_HEAP, StoreChoice, ValuesChoice};

/// Runs and analyses Scheme programs.
#[derive(Parser)]
#[command(name = "aam", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program
    Run(RunArgs),
    /// Say what flows where
    Analyze(AnalyzeArgs),
    /// Set several analyses side by side: their cost and their precision
    Compare(CompareArgs),
    /// Print a program as the semantics sees it
    Cps(CpsArgs),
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

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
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

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisArgs {
    /// What tells calls apart: 0cfa, 1cfa, 2cfa, ... (k-CFA) or m1, m2, ... (m-CFA) [default: 0cfa]
    #[arg(long)]
    context: Option<ContextChoice>,
    /// One store (shared), one for each program point (flow) or for each state (path) [default: shared]
    #[arg(long)]
    store: Option<StoreChoice>,
    /// What is known of a value: types, constants or signs [default: types]
    #[arg(long)]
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
    pub fn choice(&self) -> Choice {
        let mut choice = Choice::default();
        choice.context = self.context.unwrap_or_default();
        choice.store = self.store.unwrap_or_default();
        choice.values = self.values.unwrap_or_default();
        (choice.gc, choice.count, choice.summarize) = (self.gc, self.count, self.summarize);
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
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| "expected a positive number".to_owned())
}
