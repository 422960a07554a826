//! Shares work out among the processor's cores.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Does `work` for each item, until the program is asked to stop, and gives the outcomes in the order of the items.
/// Each thread has its own `state`, which `start` makes.
pub fn map<T: Sync, S, O: Send>(
    items: &[T],
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> O + Sync,
) -> Vec<O> {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let mut state = start();
        let mut outcomes = Vec::new();
        while !crate::base::platform::is_asked_to_stop() {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            outcomes.push((index, work(&mut state, item)));
        }
        outcomes
    };

    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut outcomes = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(take_items)).collect();
        let mut outcomes = take_items();
        for thread in others {
            outcomes.extend(joined(thread));
        }
        outcomes
    });
    outcomes.sort_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

/// Waits for a thread. If that has panicked, so does this one.
pub fn joined<T>(thread: std::thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
