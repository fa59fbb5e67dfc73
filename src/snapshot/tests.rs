//! The reader against every way of saving a table, and against damage.

use std::time::{Duration, Instant};

use rand::{
    RngExt, SeedableRng,
    rngs::ChaCha8Rng,
    seq::{IndexedRandom, SliceRandom},
};

use super::{
    Folder, MemoryFile, Problems, Snapshot,
    schema::{CellType, TABLES},
};
use crate::{domain::*, sample};

/// One way of saving a table, drawn at random.
#[derive(Clone, Copy, Debug)]
struct Dialect {
    workbook: bool,
    separator: char,
    comma: bool,
    /// Each picks among the forms of one thing.
    dates: usize,
    numbers: usize,
    words: usize,
    encoding: usize,
    frame: usize,
}

impl Dialect {
    fn draw(rng: &mut ChaCha8Rng) -> Self {
        let [dates, numbers, words, encoding, frame] =
            [9, 6, 3, 5, 64].map(|forms| rng.random_range(0..forms));
        Self {
            workbook: rng.random_bool(0.15),
            separator: *[',', ';', '\t'].choose(rng).unwrap(),
            comma: rng.random(),
            dates,
            numbers,
            words,
            encoding,
            frame,
        }
    }

    fn has(self, feature: usize) -> bool {
        self.frame >> feature & 1 == 1
    }

    fn number(self, plain: &str) -> String {
        let (negative, digits) = (plain.starts_with('-'), plain.trim_start_matches('-'));
        let (whole, decimals) =
            digits
                .split_once('.')
                .map_or((digits, String::new()), |(whole, decimals)| {
                    (
                        whole,
                        format!("{}{decimals}", if self.comma { ',' } else { '.' }),
                    )
                });
        // Between commas, a bare 2.400 is by definition the clean form of 2.4.
        let thousands = if !self.comma {
            ","
        } else if self.separator == ',' && decimals.is_empty() {
            ""
        } else {
            "."
        };
        let mark = ["", thousands, "'", " ", "", ""][self.numbers];
        let body = whole
            .as_bytes()
            .rchunks(3)
            .rev()
            .map(|group| std::str::from_utf8(group).unwrap())
            .collect::<Vec<_>>()
            .join(mark)
            + &decimals;
        match (self.numbers, negative) {
            (1, true) => format!("({body})"),
            (2, true) => format!("{body}-"),
            (4, _) => format!("{}{body} €", if negative { "-" } else { "" }),
            (5, _) => format!("{:E}", plain.parse::<f64>().unwrap())
                .replace('.', if self.comma { "," } else { "." }),
            _ => format!("{}{body}", if negative { "-" } else { "" }),
        }
    }

    fn cell(self, kind: CellType, plain: &str) -> String {
        let formats = [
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
        match kind {
            _ if plain.is_empty() => String::new(),
            CellType::Date => Day::from_iso(plain)
                .unwrap()
                .date()
                .format(formats[self.dates])
                .to_string(),
            CellType::Word(_) => {
                [plain.into(), plain.to_uppercase(), text::title(plain)][self.words].clone()
            }
            CellType::Number(..) | CellType::Price | CellType::Rate(..) => self.number(plain),
            _ => plain.into(),
        }
    }

    /// A clean CSV file in this dialect.
    fn save(self, (name, bytes): &MemoryFile, rng: &mut ChaCha8Rng) -> MemoryFile {
        let table = TABLES
            .iter()
            .find(|table| name.strip_suffix(".csv") == Some(table.name))
            .unwrap();
        let mut plain: Vec<Vec<&str>> = std::str::from_utf8(bytes)
            .unwrap()
            .lines()
            .map(|line| line.split(',').collect())
            .collect();
        let kinds: Vec<CellType> = plain[0]
            .iter()
            .map(|title| {
                table
                    .columns
                    .iter()
                    .find(|column| column.name == *title)
                    .unwrap()
                    .kind
            })
            .collect();
        if !table.name.starts_with("power_") || table.name == "power_trades" {
            plain[1..].shuffle(rng);
        }
        let title = |title: &&str| {
            [
                title.to_string(),
                title.to_uppercase().replace('_', " "),
                text::title(title).replace(' ', "-"),
            ][self.words]
                .clone()
        };
        let mut rows: Vec<Vec<String>> = vec![plain[0].iter().map(title).collect()];
        rows.extend(plain[1..].iter().map(|row| {
            row.iter()
                .zip(&kinds)
                .map(|(cell, kind)| self.cell(*kind, cell))
                .collect()
        }));
        if self.has(0) {
            rows.splice(0..0, [vec!["Risk report, 2025".into()], Vec::new()]);
            rows.extend([vec![String::new(); 3], vec!["Source: our own books".into()]]);
        }
        if !self.workbook {
            return (name.clone(), self.text(&rows).into());
        }
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        for (y, row) in (0..).zip(&rows) {
            for (x, cell) in (0..).zip(row) {
                // Excel keeps what it takes for a number as one.
                let number = cell
                    .parse::<f64>()
                    .ok()
                    .filter(|_| !self.comma && kinds.get(usize::from(x)) != Some(&CellType::Text));
                _ = if let Some(number) = number {
                    sheet.write(y, x, number)
                } else {
                    sheet.write(y, x, cell)
                }
                .unwrap();
            }
        }
        (
            format!("{}.xlsx", table.name),
            book.save_to_buffer().unwrap().into(),
        )
    }

    fn text(self, rows: &[Vec<String>]) -> Vec<u8> {
        let quoted = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
        let cell = |cell: &String| {
            if self.has(1) || cell.contains(self.separator) {
                quoted(cell)
            } else if self.has(2) {
                format!(" {cell} ")
            } else {
                cell.clone()
            }
        };
        let line = |row: &Vec<String>| {
            row.iter()
                .map(cell)
                .chain(self.has(3).then(String::new))
                .collect::<Vec<_>>()
                .join(&self.separator.to_string())
        };
        let lines = rows.iter().map(line).map(|line| {
            if self.has(4) && self.has(5) && line.contains(self.separator) {
                quoted(&line)
            } else {
                line
            }
        });
        let declared = (self.has(4) && !self.has(5)).then(|| format!("sep={}", self.separator));
        encode(
            &declared
                .into_iter()
                .chain(lines)
                .collect::<Vec<_>>()
                .join(["\n", "\r\n", "\r"][self.frame % 3]),
            self.encoding,
        )
    }
}

fn encode(text: &str, encoding: usize) -> Vec<u8> {
    let marked = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    match encoding {
        0 => text.into(),
        1 => format!("\u{feff}{text}").into(),
        2 => marked().flat_map(u16::to_le_bytes).collect(),
        3 => marked().flat_map(u16::to_be_bytes).collect(),
        _ => encoding_rs::WINDOWS_1252.encode(text).0.into(),
    }
}

/// The sample with each long table cut to its last rows.
fn short_sample(rows: usize) -> Vec<MemoryFile> {
    let cut = |(name, bytes): MemoryFile| {
        let lines: Vec<&str> = std::str::from_utf8(&bytes).unwrap().lines().collect();
        let kept = if lines.len() > 200 {
            [&lines[..1], &lines[lines.len() - rows..]].concat()
        } else {
            lines
        };
        (name, (kept.join("\n") + "\n").into_bytes().into())
    };
    sample::files().into_iter().map(cut).collect()
}

fn load(files: Vec<MemoryFile>) -> Result<Snapshot, Problems> {
    Snapshot::load(Folder::Memory(files.into()))
}

/// The digest covers every value of every table, so an equal one means equal margins. Gives whether it loaded.
#[track_caller]
fn same_or_ambiguous(clean: &Snapshot, files: Vec<MemoryFile>, what: &dyn std::fmt::Debug) -> bool {
    let saved = load(files);
    match &saved {
        Ok(saved) => assert_eq!(
            (saved.digest, saved.as_of, &saved.params),
            (clean.digest, clean.as_of, &clean.params),
            "{what:?}"
        ),
        Err(problems) => {
            assert!(
                problems.listed[0]
                    .message
                    .contains("nothing else in the file decides"),
                "{what:?}: {problems}"
            )
        }
    }
    saved.is_ok()
}

#[test]
fn each_table_of_the_sample_reads_the_same_in_every_form() {
    let (mut files, mut rng) = (short_sample(150), ChaCha8Rng::seed_from_u64(7));
    files.push((
        "params.toml".into(),
        "# Für Grünwerth\nrbm.buffer = 0.3\n".as_bytes().into(),
    ));
    let clean = load(files.clone()).unwrap();
    for at in (0..files.len()).filter(|at| !files[*at].0.ends_with(".md")) {
        let read = (0..25).filter(|round| {
            let (dialect, mut saved, (name, bytes)) =
                (Dialect::draw(&mut rng), files.clone(), &files[at]);
            let toml = || {
                (
                    name.clone(),
                    encode(
                        &std::str::from_utf8(bytes).unwrap().replace('\n', "\r\n"),
                        round % 5,
                    )
                    .into(),
                )
            };
            saved[at] = if name.ends_with(".csv") {
                dialect.save(&files[at], &mut rng)
            } else {
                toml()
            };
            same_or_ambiguous(&clean, saved, &(name, dialect))
        });
        assert!(read.count() >= 12, "{} is refused too often", files[at].0);
    }
}

#[test]
fn random_tables_in_random_dialects_read_back_equal() {
    let mut rng = ChaCha8Rng::seed_from_u64(11);
    let read = (0..600).filter(|_| {
        let (mut prices, mut trades) = (
            String::from("date,instrument,close,volume\n"),
            String::from("account,instrument,quantity,price,trade_date\n"),
        );
        for row in 0..rng.random_range(1..12) {
            let mut number =
                |largest: f64| round_to(largest.powf(rng.random()), rng.random_range(0..5));
            let [close, volume, quantity, price] = [1e5, 1e9, 1e7, 1e4].map(&mut number);
            let (day, id) = (
                Day(19_000 + 7 * (row * 9 + rng.random_range(0..9))),
                ["007", "Müller & Söhne", "A-1", "1E5"]
                    .choose(&mut rng)
                    .unwrap(),
            );
            prices += &format!("{day},{id},{close},{volume}\n");
            trades += &format!(
                "K,{id},{},{price},{day}\n",
                if rng.random() { quantity } else { -quantity }
            );
        }
        let tables = [
            ("members.csv", "member,name\nM,Bank\n".into()),
            ("accounts.csv", "account,member,model\nK,M,rbm\n".into()),
            ("prices.csv", prices),
            ("trades.csv", trades),
        ];
        let (files, dialect) = (
            tables
                .map(|(name, text)| (name.to_owned(), text.into_bytes().into()))
                .to_vec(),
            Dialect::draw(&mut rng),
        );
        same_or_ambiguous(
            &load(files.clone()).unwrap(),
            files
                .iter()
                .map(|file| dialect.save(file, &mut rng))
                .collect(),
            &(dialect, &files),
        )
    });
    assert!(read.count() > 400);
}

/// Damages files in every dialect, loads them, and runs what loads. `FUZZ_SECONDS=600` makes it a long campaign.
#[test]
fn damaged_files_never_panic() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (files, end) = (
        short_sample(130),
        Instant::now() + Duration::from_secs(seconds),
    );
    let splinters = [
        "\"",
        ",",
        ";",
        "\n",
        "\r",
        "\t",
        "-",
        "%",
        "e999",
        "0",
        "9999999999",
        "0.000000001",
        "#N/A",
        "\u{feff}",
        "€",
        "sep=",
        "(",
        ":",
        "/",
        "2199-12-31",
        "1900-01-01",
        "[",
        "\0",
        " ",
    ];
    for seed in (0..).take_while(|seed| *seed < 500 || Instant::now() < end) {
        let (mut rng, mut files) = (ChaCha8Rng::seed_from_u64(seed), files.clone());
        let at = rng.random_range(1..files.len());
        let (name, bytes) = if files[at].0.ends_with(".csv") && rng.random() {
            Dialect::draw(&mut rng).save(&files[at], &mut rng)
        } else {
            files[at].clone()
        };
        let mut bytes = bytes.into_owned();
        for _ in 0..rng.random_range(1..5) {
            let from = rng.random_range(0..=bytes.len());
            let to = (from + rng.random_range(0..12)).min(bytes.len());
            let patch = [
                splinters.choose(&mut rng).unwrap().as_bytes().to_vec(),
                vec![rng.random()],
                bytes[from..to].repeat(3),
                Vec::new(),
            ];
            bytes.splice(
                from..if rng.random_bool(0.02) {
                    bytes.len()
                } else {
                    to
                },
                patch.choose(&mut rng).unwrap().clone(),
            );
        }
        files[at] = (name.clone(), bytes.into());
        let outcome = std::panic::catch_unwind(|| {
            load(files).map(|snapshot| {
                crate::engine::tests::run(&crate::engine::tests::case(&snapshot.into(), &[]))
                    .notices()
                    .len()
            })
        });
        // The reader turns a panic into this message, which only a library for a binary format may cause.
        let hidden = |problems: &Problems| {
            !name.ends_with(".xlsx") && problems.to_string().contains("is damaged")
        };
        assert!(
            outcome.is_ok_and(|loaded| !loaded.err().is_some_and(|problems| hidden(&problems))),
            "seed {seed}, {name}"
        );
        if seconds > 0 && seed % 5000 == 0 {
            eprintln!("{seed} inputs");
        }
    }
}
