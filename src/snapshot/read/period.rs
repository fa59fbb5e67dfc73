//! The hours and quarter-hours of a delivery day, as files number and label them.

pub(crate) const QUARTERS_PER_HOUR: usize = 4;
pub(crate) const HOURS_PER_DAY: usize = 24;
/// The day on which the clocks go back has one hour more.
const MOST_HOURS: usize = HOURS_PER_DAY + 1;
/// The hour that the clocks repeat in Central Europe. Files call it `3A` by its end, or `2A` by its start.
const REPEATED_HOUR: usize = 3;

/// What a label such as `7`, `H03B`, `Hour 7 Q2`, `06 - 07` or `Q100` says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PeriodLabel {
    Hour {
        /// From 1; 0 only where a file counts from there.
        number: usize,
        /// It is marked as the second pass through the repeated hour.
        is_repeat: bool,
        quarter: Option<usize>,
    },
    /// A quarter-hour of the day, from 1.
    Quarter(usize),
}

impl PeriodLabel {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(number) = digits(text).filter(|number| *number <= MOST_HOURS) {
            return Some(Self::Hour {
                number,
                is_repeat: false,
                quarter: None,
            });
        }
        let lower = text.to_lowercase().replace([' ', '_', '\u{a0}'], "");
        if let Some(label) = Self::of_span(&lower) {
            return Some(label);
        }
        // Without its dash, `1-5` would pass for hour 15, and `-1` for hour 1.
        let word = lower.replace("-q", "q");
        if let Some(number) = digits(&word)
            .filter(|number| (MOST_HOURS + 1..=MOST_HOURS * QUARTERS_PER_HOUR).contains(number))
        {
            return Some(Self::Quarter(number));
        }
        match word.split_once('q') {
            None => Self::hour(&word, None),
            Some(("", of_day)) => {
                let number = digits(of_day.trim_start_matches('h'))?;
                (1..=MOST_HOURS * QUARTERS_PER_HOUR)
                    .contains(&number)
                    .then_some(Self::Quarter(number))
            }
            Some((hour, quarter)) => {
                let quarter =
                    digits(quarter).filter(|quarter| (1..=QUARTERS_PER_HOUR).contains(quarter))?;
                Self::hour(hour, Some(quarter))
            }
        }
    }

    /// `06-07`, which is the seventh hour. It takes two digits on each side, since `1-2` could be a block.
    fn of_span(text: &str) -> Option<Self> {
        let (start, end) = text.split_once('-')?;
        let hour =
            |part: &str| digits(part.trim_end_matches(['a', 'b'])).filter(|_| part.len() >= 2);
        let number = hour(start)? + 1;
        (number <= HOURS_PER_DAY && hour(end)? % HOURS_PER_DAY == number % HOURS_PER_DAY).then_some(
            Self::Hour {
                number,
                is_repeat: text.contains('b'),
                quarter: None,
            },
        )
    }

    fn hour(word: &str, quarter: Option<usize>) -> Option<Self> {
        let bare = ["hour", "stunde", "h"]
            .into_iter()
            .find_map(|prefix| word.strip_prefix(prefix));
        let bare = bare.unwrap_or(word).trim_start_matches('-');
        if bare.len() < word.len() && word.starts_with('-') {
            return None;
        }
        let number = match bare.trim_start_matches('0') {
            "2a" | "2b" | "3a" | "3b" => REPEATED_HOUR,
            _ => digits(bare).filter(|number| *number <= MOST_HOURS)?,
        };
        Some(Self::Hour {
            number,
            is_repeat: bare.ends_with('b'),
            quarter,
        })
    }

    /// The number of a whole hour, from 1.
    pub fn whole_hour(self) -> Option<usize> {
        match self {
            Self::Hour {
                number: number @ 1..,
                quarter: None,
                ..
            } => Some(number),
            _ => None,
        }
    }
}

fn digits(text: &str) -> Option<usize> {
    text.parse()
        .ok()
        .filter(|_| text.bytes().all(|byte| byte.is_ascii_digit()))
}
