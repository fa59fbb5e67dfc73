//! The commands and their flags.

use std::path::PathBuf;

use clap::{
    Args, Parser, Subcommand, ValueEnum, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};

use crate::{
    analysis::proposals::Review,
    domain::{Auction, Day, Model, NoticeCode, RunLabel, Segment, TimeZone, Word},
    snapshot::{
        TextEncoding,
        import::{Mapping, Quoting, RowChoice},
    },
};

const EXIT_STATUS: &str = "Exit status: 0 done (a margin call is a result, not an error), 1 bad input, 2 wrong usage, \
                           3 a result with incomplete accounts, 4 a doubtful result under --strict.";

/// A terminal workstation for a clearing house's margins, stress tests and default fund.
///
/// Without a command it opens the workstation, on SNAPSHOT or on the built-in sample.
#[derive(Parser)]
#[command(name = "margindesk", version, args_conflicts_with_subcommands = true, after_help = EXIT_STATUS)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The snapshot's folder
    #[arg(value_hint = ValueHint::DirPath)]
    pub snapshot: Option<PathBuf>,
    /// Open the built-in sample, as without SNAPSHOT
    #[arg(long, conflicts_with = "snapshot")]
    sample: bool,
    #[command(flatten)]
    pub scenario: RunChoice,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Margins, collateral and calls of all accounts and members
    Run(Common),
    /// One account, down to its positions, grids and formulas
    Explain {
        #[command(flatten)]
        common: Common,
        /// The account to explain
        #[arg(long, value_name = "ID")]
        account: String,
    },
    /// Risk factors; for one instrument, its sorted variations
    Pamp {
        #[command(flatten)]
        common: Common,
        /// Only this instrument, with its variations
        #[arg(long, value_name = "ID")]
        instrument: Option<String>,
    },
    /// Power price buffers and estimated prices
    Buffers(Common),
    /// VaR and scan range of each derivatives product
    Products(Common),
    /// Today's stress losses against margins
    Stress(Common),
    /// The default fund: size, what is held, cover checks, the drill of a default, cash and reverse stress
    Fund {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        drill: DrillArgs,
    },
    /// Back-tests and procyclicality
    Backtest(Common),
    /// Margins day by day, with the monthly and quarterly monitoring figures
    History {
        #[command(flatten)]
        common: Common,
        /// Only this market's accounts
        #[arg(long, value_parser = word::<Segment>())]
        market: Option<Segment>,
    },
    /// One or two parameters across values, or the cheapest values that reach a coverage
    Sweep(SweepArgs),
    /// Every parameter a step down and up, by its effect on margin and coverage
    Sensitivity {
        #[command(flatten)]
        common: Common,
        /// Only this key, or those with these first words, such as pamp.equity (repeatable)
        #[arg(long, value_name = "KEY")]
        param: Vec<String>,
    },
    /// Pooled quantiles of each kind and category, and the confidence that the risk factors reach
    Pooled(Common),
    /// The cash accounts under each of their models: cost, coverage, and cost at the same coverage
    Challenger {
        #[command(flatten)]
        common: Common,
        /// Only this account
        #[arg(long, value_name = "ID")]
        account: Option<String>,
    },
    /// The what-if of --params, --set and --model against the baseline, attributed; or day on day
    Diff {
        #[command(flatten)]
        common: Common,
        /// Split the change since this day instead
        #[arg(long, value_name = "DATE")]
        from: Option<Day>,
    },
    /// Every parameter with its value, meaning, author and reviews; the decisions, and what is coming
    Params(Common),
    /// Record the values of --params and --set as a decision, from a date on
    Adopt(Adopt),
    /// Propose the values of a recurring review
    Propose {
        #[command(flatten)]
        common: Common,
        /// The monthly review of scan ranges, or the release and rebuilding of buffers
        #[arg(long, value_parser = word::<Review>())]
        review: Review,
        /// Save them as a what-if, for --params
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        save: Option<PathBuf>,
    },
    /// Our margins and risk factors against the clearing system's, and the readings that come nearest
    Reconcile(Common),
    /// Load a snapshot, and list its problems, doubts and notices
    Check(Common),
    /// Settle a doubt: record that the data is right, or accept the split that it suggests
    Confirm(Confirm),
    /// Write a made-up snapshot to start from
    Init(Init),
    /// Add price downloads, FX rates, power prices or a position list to a snapshot
    Import(Import),
    /// Write the run, a member's statement, a what-if's committee pack or a decision's notice to --output, as .html or .xlsx
    Report {
        #[command(flatten)]
        common: Common,
        /// Only this member
        #[arg(long, value_name = "ID", conflicts_with_all = ["scenario", "default", "no_porting"])]
        member: Option<String>,
        /// The notice to members of this decision, by its number in `params`
        #[arg(long, value_name = "NUMBER", conflicts_with_all = ["scenario", "default", "no_porting", "params", "set", "model"])]
        decision: Option<usize>,
        /// The day from which a committee pack proposes its values [default: the Monday after the run]
        #[arg(long, value_name = "DATE", conflicts_with_all = ["member", "decision"])]
        effective: Option<Day>,
        #[command(flatten)]
        drill: DrillArgs,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

/// Who defaults, and how.
#[derive(Args)]
pub(super) struct DrillArgs {
    /// The drill's scenario, or `now` for the run's own prices [default: the worst]
    #[arg(long, value_name = "NAME")]
    pub scenario: Option<String>,
    /// The members or groups that default in the drill [default: the two largest groups]
    #[arg(long, value_name = "MEMBER,…", value_delimiter = ',')]
    pub default: Vec<String>,
    /// Close the defaulters' segregated accounts too
    #[arg(long)]
    pub no_porting: bool,
}

/// The day, the run and the parameters.
#[derive(Args, Clone)]
pub(super) struct RunChoice {
    /// The day of the run [default: the snapshot's as_of]
    #[arg(long, value_name = "DATE")]
    pub as_of: Option<Day>,
    /// Which of the day's runs: im01, im02, final, or a further one at a time such as 15:45
    #[arg(long, default_value = "final")]
    pub run: RunLabel,
    /// A parameter file or a saved what-if
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub params: Option<PathBuf>,
    /// Set a parameter, such as pamp.equity.confidence=99.5% (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Margin all cash accounts under this model
    #[arg(long, value_parser = PossibleValuesParser::new(Model::of_cash_accounts().map(Word::word)).try_map(|word| Model::from_word(&word)))]
    pub model: Option<Model>,
    /// Compute every past day, and keep none in the cache folder
    #[arg(long)]
    pub no_cache: bool,
}

#[derive(Args, Clone)]
pub(super) struct Common {
    /// The snapshot's folder
    #[arg(required_unless_present = "sample", value_hint = ValueHint::DirPath)]
    pub snapshot: Option<PathBuf>,
    /// Use the built-in, made-up sample in place of SNAPSHOT
    #[arg(long, conflicts_with = "snapshot")]
    pub sample: bool,
    #[command(flatten)]
    pub scenario: RunChoice,
    /// How to write the result
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// Write the result to a file
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Exit with status 4 if the result is doubtful
    #[arg(long)]
    pub strict: bool,
    /// Print each stage's time on standard error
    #[arg(long)]
    pub timings: bool,
}

#[derive(Args)]
#[command(mut_arg("sample", |sample| sample.requires("dry_run")))]
pub(super) struct Adopt {
    #[command(flatten)]
    pub common: Common,
    /// The first day of the values
    #[arg(long, value_name = "DATE")]
    pub effective: Day,
    /// Their last day [default: until another decision]
    #[arg(long, value_name = "DATE")]
    pub until: Option<Day>,
    /// Who decided
    #[arg(long, value_name = "TEXT")]
    pub by: String,
    /// Why
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub reason: String,
    /// Keys, or their first words such as pamp.equity, that are confirmed unchanged
    #[arg(long, value_name = "KEY,…", value_delimiter = ',')]
    pub reviewed: Vec<String>,
    /// Allow a first day before the snapshot's, which changes past margins
    #[arg(long)]
    pub backdate: bool,
    /// Show the effect, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    pub common: Common,
    /// The parameter to vary; twice for a grid, and up to four times for a search
    #[arg(long, value_name = "KEY", required_unless_present = "test")]
    pub param: Vec<String>,
    /// Its values, once for each --param
    #[arg(
        long,
        value_name = "A,B,…",
        required_unless_present_any = ["coverage", "test"],
        conflicts_with_all = ["coverage", "test", "peak_to_trough", "save"],
        allow_hyphen_values = true
    )]
    pub values: Vec<String>,
    /// Search for the cheapest legal values with this back-tested coverage, such as 99.5%
    #[arg(long, value_name = "RATE")]
    pub coverage: Option<String>,
    /// The back-test to remedy, such as risk-factors, coh, account:ID or instrument:ID; by default with its usual levers and its own aim
    #[arg(long, value_name = "TEST")]
    pub test: Option<String>,
    /// The most that the house's peak to trough may be, such as 1.5
    #[arg(long, value_name = "RATIO")]
    pub peak_to_trough: Option<String>,
    /// Save the cheapest as a what-if, for --params
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub save: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Table,
    Json,
    Csv,
}

#[derive(Args, Clone)]
pub(super) struct Init {
    /// A new or empty folder
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
    /// Generate other prices and trades from this seed; the built-in sample is seed 1
    #[arg(long)]
    pub seed: Option<u64>,
    /// How large a house
    #[arg(long, value_enum, default_value = "sample")]
    pub size: Size,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Size {
    /// A small house with all five methods
    Sample,
    /// A tenth of the large one
    Medium,
    /// 10,000 equities over 2,600 days, and 500 accounts of 1,000 positions
    Large,
}

#[derive(Args)]
pub(super) struct Confirm {
    /// The snapshot's folder
    #[arg(value_hint = ValueHint::DirPath)]
    pub snapshot: PathBuf,
    /// The doubt's code, such as large_move
    #[arg(long, value_parser = doubt_code)]
    pub code: NoticeCode,
    /// The doubt's subject, such as an instrument's id [default: every one, on --date]
    #[arg(long, required_unless_present = "date")]
    pub subject: Option<String>,
    /// The doubt's date, where there are several
    #[arg(long)]
    pub date: Option<Day>,
    /// Why the data is right
    #[arg(
        long,
        value_name = "TEXT",
        required_unless_present = "split",
        allow_hyphen_values = true
    )]
    pub reason: Option<String>,
    /// Who says so [default: the login name]
    #[arg(long, value_name = "TEXT")]
    pub by: Option<String>,
    /// It is the split that it looks like: add its row to the table actions
    #[arg(long, requires = "subject", conflicts_with_all = ["reason", "by"])]
    pub split: bool,
    /// The day of the run that has the doubt [default: the snapshot's as_of]
    #[arg(long, value_name = "DATE")]
    pub as_of: Option<Day>,
    /// Which of the day's runs: im01, im02, final, or a further one at a time such as 15:45
    #[arg(long, default_value = "final")]
    pub run: RunLabel,
}

fn doubt_code(text: &str) -> Result<NoticeCode, &'static str> {
    text.parse()
        .map_err(|_| "no doubt has this code; `margindesk check` gives the code of each")
}

#[derive(Args)]
pub(super) struct Import {
    /// The snapshot's folder, which is created if need be
    #[arg(value_hint = ValueHint::DirPath)]
    pub snapshot: PathBuf,
    /// The files to add, or folders of them
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Whose prices they are [default: from the file, or its name]
    #[arg(long, value_name = "ID")]
    pub instrument: Option<String>,
    /// Whose trades or positions they are, where the file does not say
    #[arg(long, value_name = "ID")]
    pub account: Option<String>,
    /// The day of all rows; a list with one goes into the table positions
    #[arg(long, value_name = "DATE")]
    pub date: Option<Day>,
    /// What a column is, by its title or number, such as side=Action or ignore=Note (repeatable; kept for its header)
    #[arg(long, value_name = "ROLE=COLUMN")]
    pub map: Vec<Mapping>,
    /// The sheet to take, by its name or number [default: the one that fits]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The line of the titles, or 0 if there are none [default: found]
    #[arg(long, value_name = "LINE")]
    pub header_row: Option<u32>,
    /// The zone of times that state none, such as UTC or Asia/Tokyo [default: the snapshot's]
    #[arg(long, value_name = "ZONE")]
    pub time_zone: Option<TimeZone>,
    /// The encoding, where the letters leave it open, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<TextEncoding>,
    /// Each column holds the prices of the instrument in its title
    #[arg(long)]
    pub wide: bool,
    /// Which rows count in a list with both totals and lots
    #[arg(long, value_parser = word::<RowChoice>())]
    pub rows: Option<RowChoice>,
    /// The code that stands for a sale in the column of sides, such as D (kept for its header)
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    pub sell: Option<String>,
    /// Whether FX rates are units per one of the base, or prices in the base
    #[arg(long, value_parser = word::<Quoting>())]
    pub rates: Option<Quoting>,
    /// Show the plan and the first rows, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// The table that the files belong in [default: recognised]
    #[arg(long, value_name = "NAME")]
    pub table: Option<String>,
    /// The column to take [default: the close]
    #[arg(long, value_name = "NAME")]
    pub column: Option<String>,
    /// The currency of the prices, and of new instruments [default: the file's, or the base]
    #[arg(long, value_name = "CODE")]
    pub currency: Option<String>,
    /// The model of new accounts [default: rbm]
    #[arg(long, value_parser = word::<Model>())]
    pub model: Option<Model>,
    /// The zone of power prices [default: from the file]
    #[arg(long, value_name = "NAME")]
    pub zone: Option<String>,
    /// The auction of power prices, where the file does not say [default: coupling]
    #[arg(long, value_parser = word::<Auction>())]
    pub auction: Option<Auction>,
    /// The decimal mark, where the file leaves it open
    #[arg(long, value_parser = [".", ","], value_name = "MARK")]
    pub decimal: Option<String>,
    /// The order of day and month, where the file leaves it open
    #[arg(long, value_parser = ["dmy", "mdy"], value_name = "ORDER")]
    pub date_order: Option<String>,
    /// Let the files' values replace different ones in the snapshot
    #[arg(long)]
    pub replace: bool,
    /// How to write what was understood
    #[arg(long, default_value = "table")]
    pub format: Format,
}

fn word<W: Word + Send + Sync>() -> impl TypedValueParser<Value = W> {
    PossibleValuesParser::new(W::WORDS).try_map(|word| W::from_word(&word))
}
