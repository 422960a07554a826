//! `wearlab templates`

use std::path::PathBuf;

use super::{Context, Exit};
use crate::base::error::{Result, refused};
use crate::records::output;
use crate::report::TEMPLATES;

/// Work with the report templates
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wearlab templates export templates")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write the built-in Typst templates into a folder, to be restyled
    Export { dir: PathBuf },
}

pub(super) fn run(Args { action: Action::Export { dir } }: &Args, context: &Context) -> Result<Exit> {
    let is_edited =
        |(name, text): &&(&str, &str)| std::fs::read(dir.join(name)).is_ok_and(|there| there != text.as_bytes());
    if let Some((name, _)) = TEMPLATES.iter().find(is_edited) {
        return Err(refused!(
            "{} exists with other content, and was left as it is; name an empty folder",
            dir.join(name).display()
        ));
    }
    for (name, text) in TEMPLATES {
        output::replace(&dir.join(name), text.as_bytes())?;
    }
    let setting = toml::Value::from(dir.display().to_string());
    context.log.info(
        None,
        &format!(
            "wrote the templates to {}; to use them, put `templates = {setting}` under [report] in wearlab.toml",
            dir.display()
        ),
    );
    Ok(Exit::Done)
}
