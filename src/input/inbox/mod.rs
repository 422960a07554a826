//! The inbox: which studies it holds, and when their files have settled. Nothing here ever writes to it.

mod events;
mod litter;
mod scan;
mod settle;

pub use self::events::Events;
pub use self::scan::{FileStamp, Folder, Found, Listing, Scanner};
pub use self::settle::{Settling, Wait};
