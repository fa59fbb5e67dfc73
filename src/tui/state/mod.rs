//! All that the workstation knows. Each part looks after itself; what joins them is in `update`.
//!
//! In the order of their imports: [`columns`], [`list`], [`pane`], [`trail`], [`edits`], [`editor`], [`impact`],
//! [`prompt`], [`question`], [`target`], [`app`].

mod app;
mod columns;
mod editor;
mod edits;
mod impact;
mod list;
mod pane;
mod prompt;
mod question;
mod target;
mod trail;

pub(crate) use app::Start;
pub(super) use app::{App, Effect, Freshness};
pub(super) use columns::{GUTTER, Shape, ShownColumn, Want};
pub(super) use editor::Editor;
pub(super) use edits::Adopted;
pub(super) use impact::Impact;
pub(super) use list::List;
pub(super) use pane::{Pane, PanelStop};
pub(super) use prompt::{Choice, DecisionTerm, Prompt, Purpose};
pub(super) use question::Question;
pub(super) use target::{MouseTarget, PanelPart};
pub(super) use trail::Trails;
