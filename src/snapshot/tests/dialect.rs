//! Saving a clean CSV file in any of the forms that people use.

use rand::{
    RngExt,
    rngs::ChaCha8Rng,
    seq::{IndexedRandom, SliceRandom},
};
use rust_xlsxwriter::Workbook;

use crate::{
    domain::{Day, text},
    snapshot::{
        MemoryFile,
        schema::{CellType, PowerOrdersTable, PowerPricesTable, TABLES, TableSchema},
    },
};

const DATE_FORMATS: [&str; 9] = [
    "%F",
    "%F 00:00:00",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%m/%d/%Y",
    "%-d/%-m/%Y",
    "%Y%m%d",
    "%d-%b-%Y",
    "%b %-d, %Y",
];

/// How −1234.5 is written, under a decimal point.
#[derive(Clone, Copy, Debug, PartialEq)]
enum NumberForm {
    /// `-1234.5`
    Plain,
    /// `(1,234.5)`
    Accounting,
    /// `1'234.5-`
    Swiss,
    /// `-1 234.5`
    Spaced,
    /// `-1234.5 €`
    InEuros,
    /// `-1.2345E3`
    Scientific,
}

#[derive(Clone, Copy, Debug)]
enum LetterCase {
    Lower,
    Upper,
    Title,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum TextEncoding {
    Utf8,
    MarkedUtf8,
    Utf16LittleEndian,
    Utf16BigEndian,
    Windows1252,
}

/// What Excel may do about a separator that is not its own.
#[derive(Clone, Copy, Debug, PartialEq)]
enum SeparatorTrace {
    None,
    /// A first line such as `sep=;`.
    Declared,
    /// Each line is one quoted cell.
    WrappedLines,
}

/// One way of saving a table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    workbook: bool,
    separator: char,
    decimal_comma: bool,
    date_format: &'static str,
    numbers: NumberForm,
    letter_case: LetterCase,
    pub encoding: TextEncoding,
    line_end: &'static str,
    /// A title stands above the table, and a note below it.
    framed: bool,
    all_quoted: bool,
    padded: bool,
    trailing_separator: bool,
    trace: SeparatorTrace,
}

pub(super) fn pick<T: Copy>(choices: &[T], rng: &mut ChaCha8Rng) -> T {
    *choices.choose(rng).unwrap()
}

impl Dialect {
    pub fn draw(rng: &mut ChaCha8Rng) -> Self {
        use {NumberForm::*, TextEncoding::*};
        Self {
            workbook: rng.random_bool(0.15),
            separator: pick(&[',', ';', '\t'], rng),
            decimal_comma: rng.random(),
            date_format: pick(&DATE_FORMATS, rng),
            numbers: pick(
                &[Plain, Accounting, Swiss, Spaced, InEuros, Scientific],
                rng,
            ),
            letter_case: pick(
                &[LetterCase::Lower, LetterCase::Upper, LetterCase::Title],
                rng,
            ),
            encoding: pick(
                &[
                    Utf8,
                    MarkedUtf8,
                    Utf16LittleEndian,
                    Utf16BigEndian,
                    Windows1252,
                ],
                rng,
            ),
            line_end: pick(&["\n", "\r\n", "\r"], rng),
            framed: rng.random(),
            all_quoted: rng.random(),
            padded: rng.random(),
            trailing_separator: rng.random(),
            trace: pick(
                &[
                    SeparatorTrace::None,
                    SeparatorTrace::Declared,
                    SeparatorTrace::WrappedLines,
                ],
                rng,
            ),
        }
    }

    /// A clean CSV file in this dialect, with its rows shuffled where their order does not matter.
    pub fn save(self, (name, bytes): &MemoryFile, rng: &mut ChaCha8Rng) -> MemoryFile {
        let table = TABLES
            .iter()
            .find(|table| table.csv_name() == *name)
            .unwrap();
        let mut lines: Vec<&str> = std::str::from_utf8(bytes).unwrap().lines().collect();
        if !table.is::<PowerOrdersTable>() && !table.is::<PowerPricesTable>() {
            lines[1..].shuffle(rng);
        }
        let kinds: Vec<CellType> = lines[0]
            .split(',')
            .map(|title| type_of(table, title))
            .collect();
        let mut rows: Vec<Vec<String>> =
            vec![lines[0].split(',').map(|title| self.title(title)).collect()];
        for line in &lines[1..] {
            let cells = line.split(',').zip(&kinds);
            rows.push(cells.map(|(cell, kind)| self.cell(*kind, cell)).collect());
        }
        if self.framed {
            rows.splice(0..0, [vec!["Risk report, 2025".into()], Vec::new()]);
            rows.extend([vec![String::new(); 3], vec!["Source: our own books".into()]]);
        }
        if self.workbook {
            (
                format!("{}.xlsx", table.name),
                self.workbook(&rows, &kinds).into(),
            )
        } else {
            (name.clone(), self.text(&rows).into())
        }
    }

    fn title(self, name: &str) -> String {
        match self.letter_case {
            LetterCase::Lower => name.into(),
            LetterCase::Upper => name.to_uppercase().replace('_', " "),
            LetterCase::Title => text::title(name).replace(' ', "-"),
        }
    }

    fn cell(self, kind: CellType, plain: &str) -> String {
        match kind {
            _ if plain.is_empty() => String::new(),
            CellType::Date => Day::from_iso(plain)
                .unwrap()
                .date()
                .format(self.date_format)
                .to_string(),
            CellType::Word(_) => match self.letter_case {
                LetterCase::Lower => plain.into(),
                LetterCase::Upper => plain.to_uppercase(),
                LetterCase::Title => text::title(plain),
            },
            CellType::Number(..) | CellType::Price | CellType::Rate(..) => self.number(plain),
            CellType::Text | CellType::Whole(..) | CellType::Time | CellType::Hour => plain.into(),
        }
    }

    fn number(self, plain: &str) -> String {
        let decimal_mark = if self.decimal_comma { "," } else { "." };
        let digits = plain.trim_start_matches('-');
        let (whole, decimals) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
        let groups = whole.as_bytes().rchunks(3).rev();
        let groups: Vec<&str> = groups
            .map(|group| std::str::from_utf8(group).unwrap())
            .collect();
        let size =
            groups.join(self.thousands_mark(decimals)) + &decimals.replace('.', decimal_mark);
        let negative = plain.starts_with('-');
        let minus = if negative { "-" } else { "" };
        match self.numbers {
            NumberForm::Accounting if negative => format!("({size})"),
            NumberForm::Swiss => format!("{size}{minus}"),
            NumberForm::InEuros => format!("{minus}{size} €"),
            NumberForm::Scientific => {
                format!("{:E}", plain.parse::<f64>().unwrap()).replace('.', decimal_mark)
            }
            NumberForm::Plain | NumberForm::Accounting | NumberForm::Spaced => {
                format!("{minus}{size}")
            }
        }
    }

    fn thousands_mark(self, decimals: &str) -> &'static str {
        match self.numbers {
            NumberForm::Accounting if !self.decimal_comma => ",",
            // Between commas, a bare 2.400 is by definition the clean form of 2.4.
            NumberForm::Accounting if self.separator == ',' && decimals.is_empty() => "",
            NumberForm::Accounting => ".",
            NumberForm::Swiss => "'",
            NumberForm::Spaced => " ",
            NumberForm::Plain | NumberForm::InEuros | NumberForm::Scientific => "",
        }
    }

    fn workbook(self, rows: &[Vec<String>], kinds: &[CellType]) -> Vec<u8> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        for (row, cells) in (0..).zip(rows) {
            for (place, cell) in (0..).zip(cells) {
                let is_text = kinds.get(usize::from(place)) == Some(&CellType::Text);
                // Excel keeps what it takes for a number as one.
                let written = match cell.parse::<f64>() {
                    Ok(number) if !self.decimal_comma && !is_text => {
                        sheet.write(row, place, number)
                    }
                    _ => sheet.write(row, place, cell),
                };
                written.unwrap();
            }
        }
        book.save_to_buffer().unwrap()
    }

    fn text(self, rows: &[Vec<String>]) -> Vec<u8> {
        let mut lines: Vec<String> = rows.iter().map(|row| self.line(row)).collect();
        if self.trace == SeparatorTrace::Declared {
            lines.insert(0, format!("sep={}", self.separator));
        }
        self.encoding.encode(&lines.join(self.line_end))
    }

    fn line(self, row: &[String]) -> String {
        let mut cells = Vec::new();
        for cell in row {
            if self.all_quoted || cell.contains(self.separator) {
                cells.push(quoted(cell));
            } else if self.padded {
                cells.push(format!(" {cell} "));
            } else {
                cells.push(cell.clone());
            }
        }
        if self.trailing_separator {
            cells.push(String::new());
        }
        let line = cells.join(&self.separator.to_string());
        if self.trace == SeparatorTrace::WrappedLines && line.contains(self.separator) {
            quoted(&line)
        } else {
            line
        }
    }
}

fn type_of(table: &TableSchema, title: &str) -> CellType {
    table
        .columns
        .iter()
        .find(|column| column.name == title)
        .unwrap()
        .kind
}

fn quoted(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

impl TextEncoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::MarkedUtf8 => marked.into(),
            Self::Utf16LittleEndian => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16BigEndian => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Windows1252 => encoding_rs::WINDOWS_1252.encode(text).0.into(),
        }
    }
}
