//! `wearlab withdraw`

use super::outlet::OutArgs;
use super::{Context, Exit, print};
use crate::base::error::{Result, refused};
use crate::base::variant::name_of;
use crate::records::store::{Revision, State, Store};

/// Withdraw a study's issued report, or retire a study that was never issued; deletes nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  wearlab withdraw ptfe-on-steel --by \"Head of laboratory\" --reason \"The balance was out of calibration\"
  wearlab withdraw \"New folder\" --by \"Head of laboratory\" --reason \"Dropped in by mistake\"")]
pub struct Args {
    study: String,
    /// The name of the person who decided it
    #[arg(long, value_name = "NAME")]
    by: String,
    /// What `wearlab verify` is to tell whoever holds the report
    #[arg(long, value_name = "TEXT")]
    reason: String,
    #[command(flatten)]
    out: OutArgs,
}

/// Gives the revision as it stands afterwards.
fn withdraw(store: &mut Store, study: &str, by: &str, reason: &str) -> Result<Revision> {
    let current = store.find(study, None)?;
    if let Some(earlier) = &current.withdrawal {
        let name = &current.study;
        let state = name_of(current.state);
        return Err(refused!("`{name}` was {state} by {} on {} already: {}", earlier.by, earlier.on, earlier.reason));
    }
    match store.last_issued(&current)? {
        Some(issued) if issued.state == State::Issued => store.withdraw(&current, &issued, by, reason),
        _ => store.retire(&current, by, reason),
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let by = args.by.trim();
    let reason = args.reason.trim();
    if by.is_empty() || reason.is_empty() {
        return Err(refused!("--by needs a name, and --reason the reason"));
    }
    let outlet = args.out.open(context)?;
    outlet.check_clock()?;

    let ended = withdraw(&mut outlet.store.get(), &args.study, by, reason)?;
    let message = match ended.state {
        State::Retired => format!("retired by {by}; it is left out of lists and comparisons until its files change"),
        _ => format!("revision {} withdrawn by {by}; its PDF is kept, so tell whoever has a copy", ended.number),
    };
    context.log.info(Some(&ended.study), &message);

    outlet.finish()?;
    if context.json {
        print::json(&ended)?;
    }
    Ok(Exit::Done)
}
