//! The palette's commands: their names, their arguments and their help.

use std::fmt;

use strum::{EnumString, IntoStaticStr, VariantArray};

/// What can be typed after `:`, in the order of the help.
#[derive(
    Clone, Copy, Debug, PartialEq, strum::Display, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum PaletteCommand {
    Account,
    Member,
    Pamp,
    Grid,
    Drill,
    Set,
    Shock,
    Trade,
    Remove,
    Rating,
    PowerRating,
    Collateral,
    Model,
    #[strum(to_string = "whatif")]
    WhatIf,
    Compare,
    Since,
    Sweep,
    Seek,
    Sensitivity,
    Pooled,
    Legal,
    Simulate,
    Challenger,
    Reset,
    Adopt,
    Register,
    Reconcile,
    Date,
    Run,
    Save,
    Load,
    Open,
    Reload,
    Import,
    Export,
    Report,
    Notice,
    Theme,
    Numbers,
    Mouse,
    Help,
    #[strum(to_string = "quit", serialize = "q")]
    Quit,
}

/// What an argument stands for, which decides how it is completed.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
#[strum(serialize_all = "UPPERCASE")]
pub(super) enum Placeholder {
    Account,
    Amount,
    Coverage,
    Date,
    Decision,
    File,
    Instrument,
    Key,
    Line,
    Member,
    Model,
    /// The name of a saved what-if.
    Name,
    /// The path of a snapshot's folder.
    Path,
    Percent,
    Price,
    Quantity,
    Rating,
    /// The largest peak to trough.
    Ratio,
    Run,
    /// The path of a file that is there.
    #[strum(to_string = "FILE")]
    Source,
    Style,
    Switch,
    Target,
    Theme,
    Underlying,
    Value,
    Values,
}

/// One argument of a command.
#[derive(Clone, Copy, Debug)]
pub(super) enum Argument {
    Needed(Placeholder),
    Optional(Placeholder),
}

impl Argument {
    pub fn placeholder(self) -> Placeholder {
        match self {
            Self::Needed(placeholder) | Self::Optional(placeholder) => placeholder,
        }
    }

    pub fn is_needed(self) -> bool {
        matches!(self, Self::Needed(_))
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Needed(placeholder) => write!(f, "{placeholder}"),
            Self::Optional(placeholder) => write!(f, "[{placeholder}]"),
        }
    }
}

impl PaletteCommand {
    pub const ALL: &[Self] = Self::VARIANTS;

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn arguments(self) -> &'static [Argument] {
        use Argument::{Needed, Optional};
        use Placeholder::*;
        match self {
            Self::Account => &[Needed(Account)],
            Self::Challenger => &[Optional(Account)],
            Self::Model => &[Needed(Model), Optional(Account)],
            Self::Member => &[Needed(Member)],
            Self::Pamp => &[Needed(Instrument)],
            Self::Grid => &[Needed(Account), Optional(Underlying)],
            Self::Drill | Self::Adopt | Self::Reconcile | Self::Pooled | Self::Legal => &[],
            Self::Register | Self::Sensitivity => &[Optional(Key)],
            Self::Notice => &[Needed(Decision), Needed(File), Optional(Member)],
            Self::Set => &[Needed(Key), Needed(Value)],
            Self::Shock => &[Needed(Target), Needed(Percent)],
            Self::Trade => &[
                Needed(Account),
                Needed(Instrument),
                Needed(Quantity),
                Optional(Price),
            ],
            Self::Remove => &[Needed(Account), Needed(Instrument), Optional(Line)],
            Self::Rating | Self::PowerRating => &[Needed(Member), Needed(Rating)],
            Self::Collateral => &[Needed(Account), Needed(Amount)],
            Self::Compare | Self::Save | Self::Load => &[Needed(Name)],
            Self::Since => &[Needed(Date)],
            Self::Sweep => &[
                Needed(Key),
                Optional(Values),
                Optional(Key),
                Optional(Values),
            ],
            Self::Seek => &[
                Needed(Key),
                Optional(Key),
                Needed(Coverage),
                Optional(Ratio),
            ],
            Self::Simulate => &[Needed(Account), Optional(Instrument), Optional(Quantity)],
            Self::Date => &[Optional(Date)],
            Self::Run => &[Needed(Run)],
            Self::Open => &[Needed(Path)],
            Self::Import => &[Optional(Source)],
            Self::Export => &[Needed(File)],
            Self::Report => &[Needed(File), Optional(Member)],
            Self::Theme => &[Needed(Theme)],
            Self::Numbers => &[Needed(Style)],
            Self::Mouse => &[Needed(Switch)],
            Self::WhatIf | Self::Reset | Self::Reload | Self::Help | Self::Quit => &[],
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::Account => "Open an account",
            Self::Member => "Open a member",
            Self::Pamp => "Open an instrument's sorted variations",
            Self::Grid => "Open a COH grid; without an underlying, the reference grid",
            Self::Drill => "Let members default, and see who pays",
            Self::Set => "Change a parameter",
            Self::Shock => "Move the price of an instrument, a kind, or *",
            Self::Trade => "Add a trade to the what-if",
            Self::Remove => "Take open trades out",
            Self::Rating => "Change a member's rating",
            Self::PowerRating => "Change its power rating",
            Self::Collateral => "Add cash collateral, or take some away",
            Self::WhatIf => "Show the edits, with what each costs",
            Self::Compare => "Set the what-if beside a saved one",
            Self::Since => "Split the change since a day into its causes",
            Self::Sweep => "Try values, as A,B,C, of one or two parameters",
            Self::Seek => "The cheapest values for a coverage and a peak to trough",
            Self::Sensitivity => "Every parameter a step down and up, or those under KEY",
            Self::Pooled => "Pooled quantiles, and the confidence that factors reach",
            Self::Legal => "What was checked against the regulation",
            Self::Simulate => "The extra margin of a trade, and what closing releases",
            Self::Challenger => "The cash accounts, or one, under rbm, coh and es",
            Self::Model => "Margin the cash accounts, or one, under another model",
            Self::Reset => "Drop all edits",
            Self::Adopt => "Record the what-if's parameters as a decision",
            Self::Register => "Values, decisions and reviews; with a key, its timeline",
            Self::Reconcile => "Our figures against the clearing system's",
            Self::Notice => "Write a decision's notice to members, as .html or .xlsx",
            Self::Date => "Go to another day; without a date, the snapshot's own",
            Self::Run => "Go to another run of the day, or to a time such as 15:45",
            Self::Save => "Save the what-if",
            Self::Load => "Load a saved what-if",
            Self::Open => "Open another snapshot",
            Self::Reload => "Read the snapshot's files again",
            Self::Import => "Add a file of prices, rates, positions or trades",
            Self::Export => "Write the panel as CSV",
            Self::Report => "Report, committee pack or statement, as .html or .xlsx",
            Self::Theme => "Choose the colours",
            Self::Numbers => "Choose the thousands and decimal marks",
            Self::Mouse => "Switch the mouse on or off; off, the terminal selects text",
            Self::Help => "Show the keys",
            Self::Quit => "Quit",
        }
    }

    /// Its name with its arguments, such as `grid ACCOUNT [UNDERLYING]`.
    pub fn usage(self) -> String {
        let arguments: Vec<String> = self.arguments().iter().map(Argument::to_string).collect();
        format!("{self} {}", arguments.join(" "))
    }

    pub fn needs_arguments(self) -> bool {
        self.arguments().iter().any(|argument| argument.is_needed())
    }

    /// Whether Enter may take the best completion for an argument that names nothing. That is only so for a command
    /// that merely looks at something: a guess must never change a margin.
    pub fn allows_a_guess(self) -> bool {
        matches!(
            self,
            Self::Account | Self::Member | Self::Pamp | Self::Grid | Self::Theme | Self::Run
        )
    }
}

/// The first word, which may be in quotes, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let quoted = text
        .strip_prefix('"')
        .and_then(|inner| inner.split_once('"'));
    let (word, rest) = quoted
        .or_else(|| text.split_once(' '))
        .unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// All the words of a line. One in quotes may hold spaces.
pub(super) fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let (word, after) = split_word(rest);
        words.push(word);
        rest = after;
    }
    words
}
