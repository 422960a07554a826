//! The inbox: which studies it holds, and when their files have settled. Nothing here ever writes to it.

mod events;
mod litter;
mod scan;
mod settle;

pub use self::events::Events;
pub use self::scan::{Folder, Found, Listing, Scanner, Stamp};
pub use self::settle::{Settling, Wait};
