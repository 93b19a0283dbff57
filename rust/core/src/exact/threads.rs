//! Threads that end with the call: a pool would not survive a fork.

/// Runs `work` on up to `threads` threads, this one included. If the system refuses a thread the
/// others must do its share, so `work` should draw its tasks from a common list.
pub fn on_threads<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, &work).ok();
        let others = Vec::from_iter((1..threads).map_while(spawn)).into_iter();
        let joined = others
            .map(|other| (other.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(work()).chain(joined).collect()
    })
}
