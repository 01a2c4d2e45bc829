//! Ties a future to its request.
//!
//! One instance serves many requests at once, and each may use only its own timers and I/O. A plain waker would have
//! a future polled as part of whichever request woke it, as when a mutation sends on a channel that a subscription
//! reads. So a waker here resolves a promise of the future's own request, and the platform carries on in that one.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{self, Poll, Wake, Waker, ready};

use futures_util::FutureExt;
use worker::Context;
use worker::js_sys::{Function, Promise};
use worker::send::SendWrapper;
use worker::wasm_bindgen::JsValue;
use worker::wasm_bindgen_futures::JsFuture;

thread_local! {
    static CURRENT: RefCell<Option<Rc<Context>>> = const { RefCell::new(None) };
}

/// The request that the caller works for.
pub(crate) fn current() -> Option<Rc<Context>> {
    CURRENT.with_borrow(Clone::clone)
}

pub(crate) struct Scope {
    context: Rc<Context>,
    /// The same one for each poll, since `worker::Delay` keeps the first waker that it is given.
    alarm: Arc<Alarm>,
    ringing: Option<JsFuture>,
}

impl Scope {
    pub(crate) fn new(context: &Rc<Context>) -> Self {
        Self { context: Rc::clone(context), alarm: Arc::default(), ringing: None }
    }

    pub(crate) async fn run<F: Future>(mut self, future: F) -> F::Output {
        let mut future = pin!(future);
        poll_fn(|cx| self.poll(cx, |cx| future.as_mut().poll(cx))).await
    }

    pub(crate) fn poll<T>(
        &mut self,
        cx: &mut task::Context<'_>,
        mut poll: impl FnMut(&mut task::Context<'_>) -> Poll<T>,
    ) -> Poll<T> {
        loop {
            if let Some(ringing) = &mut self.ringing {
                _ = ready!(ringing.poll_unpin(cx));
                self.ringing = None;
            }
            self.alarm.replace(State::Quiet);
            let outer = CURRENT.replace(Some(Rc::clone(&self.context)));
            let polled = poll(&mut task::Context::from_waker(&Waker::from(Arc::clone(&self.alarm))));
            CURRENT.set(outer);
            if polled.is_ready() {
                return polled;
            }
            let promise = Promise::new(&mut |resolve, _| {
                if let State::Woken = self.alarm.replace(State::Set(SendWrapper(resolve))) {
                    self.alarm.wake_by_ref();
                }
            });
            self.ringing = Some(promise.into());
        }
    }
}

#[derive(Default)]
struct Alarm(Mutex<State>);

#[derive(Default)]
enum State {
    #[default]
    Quiet,
    /// The future waits for the promise that this resolves.
    Set(SendWrapper<Function>),
    Woken,
}

impl Alarm {
    fn replace(&self, state: State) -> State {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), state)
    }
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        if let State::Set(resolve) = self.replace(State::Woken) {
            _ = resolve.call0(&JsValue::UNDEFINED);
        }
    }
}
