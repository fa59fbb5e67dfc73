//! What the palette's commands do.

use std::path::Path;

use super::{
    app::{App, Effect},
    palette::{COMMANDS, split_word},
    prompt::{Deed, Question},
    store::{self, NumberStyle},
    theme::ThemeName,
};
use crate::{
    domain::*,
    engine::WhatIf,
    models::coh::Underlying,
    params::{Group, Key},
    report::{
        csv,
        output::write_atomically,
        page::{Body, Link},
    },
    snapshot::Folder,
};

impl App {
    /// `replace` allows a file to be written over.
    pub fn command(&mut self, line: &str, replace: bool) -> Result<(), String> {
        let (name, rest) = split_word(line.trim());
        let name = if name == "q" { "quit" } else { name };
        let command = COMMANDS
            .iter()
            .find(|command| command.name == name)
            .ok_or_else(|| format!("Unknown command `{name}`"))?;
        if rest.is_empty() && command.arguments.starts_with(char::is_alphabetic) {
            return Err(super::palette::usage(name));
        }
        let spared = |app: &mut Self, path: &Path| {
            let ask = path.exists() && !replace;
            app.question = ask.then(|| Question {
                text: format!("{} exists. Replace it?", path.display()),
                deed: Deed::Replace(line.into()),
            });
            ask
        };
        match name {
            "account" | "member" | "pamp" | "grid" => self.jump(name, rest)?,
            "set" => {
                let (key, value) = rest
                    .split_once('=')
                    .filter(|(key, _)| !key.trim().contains(' '))
                    .unwrap_or(split_word(rest));
                let key = Key::parse(key)?;
                self.set_parameter(key.clone(), key.read_typed(value)?)?;
            }
            "reset" => self.edit(|what_if| what_if.edits.clear()),
            "date" => {
                self.day = (!rest.is_empty()).then(|| rest.parse()).transpose()?;
                self.refresh();
            }
            "run" => {
                self.run = RunName::from_word(rest)?;
                self.refresh();
            }
            "save"
                if self.edits.current().name.as_deref() != Some(rest)
                    && spared(self, &self.store.what_if_path(rest)) => {}
            "save" => self.save(rest)?,
            "load" => {
                let what_if = self.saved_what_if(rest)?;
                self.edit(|current| current.clone_from(&what_if));
                self.edits.mark_saved(what_if.name);
                self.keep_draft();
            }
            "open" => self.load(Folder::Disk(store::expand_home(rest))),
            "reload" => self.load(self.folder.clone()),
            "export" if spared(self, &store::expand_home(rest)) => {}
            "export" => self.export(&store::expand_home(rest))?,
            "report" => {
                let (path, member) = super::reports::read_arguments(rest)?;
                if !spared(self, &path) {
                    self.start_report(path, member)?;
                }
            }
            "help" => self.help = Some(0),
            "quit" => self.quit(),
            "theme" | "numbers" | "mouse" => self.configure(name, rest)?,
            _ => self.lab_command(name, rest)?,
        }
        Ok(())
    }

    fn jump(&mut self, command: &str, rest: &str) -> Result<(), String> {
        let (snapshot, id) = (self.snapshot()?, rest.trim_matches('"'));
        let (root, path) = match command {
            "account" => (
                Link::Accounts,
                vec![Link::Account(snapshot.find_account(id)?)],
            ),
            "member" => (
                Link::Accounts,
                vec![Link::Member(snapshot.find_member(id)?)],
            ),
            "pamp" => (
                Link::Pamp,
                vec![Link::Instrument(snapshot.find_instrument(id)?)],
            ),
            _ => {
                let (account, underlying) = split_word(rest);
                let account = snapshot.find_account(account)?;
                let currency = Currency::parse(underlying)
                    .filter(|currency| snapshot.fx.position(*currency).is_some());
                let grid = match (snapshot.find_instrument(underlying), currency) {
                    _ if underlying.is_empty() => {
                        let trades = &snapshot.trades.by_account[account.index()];
                        let groups = trades
                            .iter()
                            .map(|trade| Underlying::Instrument(trade.instrument).group(&snapshot));
                        Link::Reference(account, groups.min().unwrap_or(Group::Equity))
                    }
                    (Err(_), Some(currency)) => Link::Grid(account, Underlying::Currency(currency)),
                    (instrument, _) => Link::Grid(account, Underlying::Instrument(instrument?)),
                };
                (Link::Coh, vec![Link::Account(account), grid])
            }
        };
        let title = |link: &Link| {
            if let Link::Account(id) = link {
                snapshot[*id].id.to_string()
            } else {
                "…".into()
            }
        };
        self.go(
            &root,
            path.into_iter()
                .map(|link| (link.clone(), title(&link)))
                .collect(),
        );
        Ok(())
    }

    fn configure(&mut self, setting: &str, value: &str) -> Result<(), String> {
        match (setting, value) {
            ("theme", _) if !self.display.colour => {
                return Err("NO_COLOR is set, so the theme stays monochrome".into());
            }
            ("theme", _) => self.settings.theme = Some(ThemeName::from_word(value)?),
            ("numbers", _) => self.settings.numbers = NumberStyle::from_word(value)?,
            (_, "on" | "off") => {
                self.settings.mouse = value == "on";
                self.effects.push(Effect::Mouse(self.settings.mouse));
            }
            _ => return Err(format!("found `{value}`, expected on or off")),
        }
        self.apply_theme();
        self.say(format!("{}: {value}", text::title(setting)));
        let saved = self.store.save_settings(&self.settings);
        self.complain(saved.map_err(|why| format!("Changed, but not saved: {why}")));
        Ok(())
    }

    fn save(&mut self, name: &str) -> Result<(), String> {
        if self.edits.current().edits.is_empty() {
            return Err("There is no change to save: press p and change a parameter".into());
        }
        let title = Path::new(name)
            .file_name()
            .map(|file| file.to_string_lossy().trim_end_matches(".toml").to_owned());
        let path = self.store.save_what_if(
            name,
            &WhatIf {
                name: title.clone(),
                ..self.edits.current().clone()
            },
        )?;
        self.edits.mark_saved(title);
        self.keep_draft();
        self.say(format!("Saved as {}", path.display()));
        Ok(())
    }

    pub fn saved_what_if(&self, name: &str) -> Result<WhatIf, String> {
        let path = self.store.what_if_path(name);
        if !path.exists() {
            return Err(format!("No what-if is saved as `{name}`"));
        }
        let what_if = WhatIf::open(&path).map_err(|problems| problems.to_string())?;
        Ok(WhatIf {
            name: what_if.name.or(Some(name.into())),
            edits: what_if.edits,
        })
    }

    /// The focused panel's rows as they are shown, or only the selected one.
    pub fn panel_text(
        &self,
        separator: csv::Separator,
        only_selected: bool,
    ) -> Result<Vec<u8>, String> {
        let pane = self.pane();
        let body = pane.body().ok_or("There is nothing here yet")?;
        let (table, list) = (
            body.to_table().ok_or("This panel has no figures")?,
            &pane.lists[pane.focus],
        );
        match (body, only_selected) {
            (Body::Table(table), true) => {
                csv::separated(table, list.selected(table).into_iter(), separator)
            }
            (Body::Table(table), false) => csv::separated(table, list.rows(table), separator),
            (Body::HeatMap(_), true) => csv::separated(
                &table,
                pane.heat()
                    .and_then(|(_, (row, _))| table.rows.get(row))
                    .into_iter(),
                separator,
            ),
            _ => csv::separated(&table, table.rows.iter(), separator),
        }
        .map_err(|error| error.to_string())
    }

    fn export(&mut self, path: &Path) -> Result<(), String> {
        write_atomically(path, &self.panel_text(csv::Separator::Comma, false)?)?;
        self.say(format!(
            "Exported to {}",
            std::path::absolute(path).unwrap_or(path.into()).display()
        ));
        Ok(())
    }

    pub fn quit(&mut self) {
        let changes = text::count(self.edits.current().edits.len(), "change");
        let loss = match (self.edits.is_unsaved(), self.reporting) {
            (true, _) => format!("The what-if ({changes}) is not saved"),
            (_, true) => "A report is still being written".into(),
            _ => return self.effects.push(Effect::Quit),
        };
        self.question = Some(Question {
            text: format!("{loss}. Quit all the same?"),
            deed: Deed::Quit,
        });
    }
}
