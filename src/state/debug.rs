//! KHR_debug: which messages the program wants, and those that wait for it.

use crate::capability::Capability;
use crate::value::Queried;
use crate::{Context, Result, ensure, gl_enum, gl_error, limits, queries};
use std::collections::VecDeque;

gl_enum! {
    pub enum MessageSource {
        Api = DEBUG_SOURCE_API,
        WindowSystem = DEBUG_SOURCE_WINDOW_SYSTEM,
        ShaderCompiler = DEBUG_SOURCE_SHADER_COMPILER,
        ThirdParty = DEBUG_SOURCE_THIRD_PARTY,
        Application = DEBUG_SOURCE_APPLICATION,
        Other = DEBUG_SOURCE_OTHER,
    }
}

impl MessageSource {
    /// Whether a program may speak as this source.
    pub fn is_external(self) -> bool {
        matches!(self, Self::ThirdParty | Self::Application)
    }
}

gl_enum! {
    pub enum MessageType {
        Error = DEBUG_TYPE_ERROR,
        Deprecated = DEBUG_TYPE_DEPRECATED_BEHAVIOR,
        Undefined = DEBUG_TYPE_UNDEFINED_BEHAVIOR,
        Portability = DEBUG_TYPE_PORTABILITY,
        Performance = DEBUG_TYPE_PERFORMANCE,
        Other = DEBUG_TYPE_OTHER,
        Marker = DEBUG_TYPE_MARKER,
        PushGroup = DEBUG_TYPE_PUSH_GROUP,
        PopGroup = DEBUG_TYPE_POP_GROUP,
    }
}

gl_enum! {
    pub enum Severity {
        High = DEBUG_SEVERITY_HIGH,
        Medium = DEBUG_SEVERITY_MEDIUM,
        Low = DEBUG_SEVERITY_LOW,
        Notification = DEBUG_SEVERITY_NOTIFICATION,
    }
}

#[derive(Clone, Debug)]
pub struct Message {
    pub source: MessageSource,
    pub topic: MessageType,
    pub id: u32,
    pub severity: Severity,
    pub text: Vec<u8>,
}

/// One `glDebugMessageControl` selection. `None` matches anything.
#[derive(Clone, Copy, PartialEq)]
pub struct Selector {
    pub source: Option<MessageSource>,
    pub topic: Option<MessageType>,
    pub severity: Option<Severity>,
    pub id: Option<u32>,
}

impl Selector {
    fn covers(&self, other: &Self) -> bool {
        fn covers<T: PartialEq>(wide: Option<T>, narrow: Option<T>) -> bool {
            wide.is_none() || wide == narrow
        }
        covers(self.source, other.source)
            && covers(self.topic, other.topic)
            && covers(self.severity, other.severity)
            && covers(self.id, other.id)
    }
}

/// Selections and whether each is wanted. The last that matches decides.
#[derive(Clone, Default)]
struct MessageFilter(Vec<(Selector, bool)>);

impl MessageFilter {
    fn set(&mut self, selector: Selector, wanted: bool) {
        self.0.retain(|(earlier, _)| !selector.covers(earlier));
        self.0.push((selector, wanted));
    }

    fn wants(&self, message: &Message) -> bool {
        let Message { source, topic, id, severity, .. } = *message;
        let exact = Selector { source: Some(source), topic: Some(topic), severity: Some(severity), id: Some(id) };
        let rule = self.0.iter().rev().find(|(selector, _)| selector.covers(&exact));
        rule.map_or(severity != Severity::Low, |&(_, wanted)| wanted)
    }
}

/// The addresses of the program's function and of its argument.
#[derive(Clone, Copy, Default)]
pub struct Callback {
    pub function: usize,
    pub user_parameter: usize,
}

#[derive(Default)]
pub struct Debug {
    pub callback: Callback,
    /// Messages for the callback. It runs once the call has ended, so that it may call GL itself.
    pub outbox: Vec<Message>,
    pub log: VecDeque<Message>,
    filter: MessageFilter,
    /// Each open group's message, and the filter to return to.
    groups: Vec<(Message, MessageFilter)>,
}

impl Context {
    /// Passes a message to the callback or the log, if the program wants it.
    pub fn send_message(&mut self, mut message: Message) {
        if !self.enables.get(Capability::DebugOutput) || !self.debug.filter.wants(&message) {
            return;
        }
        message.text.truncate(limits::DEBUG_MESSAGE_LENGTH - 1);
        if self.debug.callback.function != 0 {
            self.debug.outbox.push(message);
            self.has_news.set(true);
        } else if self.debug.log.len() < limits::DEBUG_LOGGED_MESSAGES {
            self.debug.log.push_back(message);
        }
    }

    pub fn control_messages(&mut self, selector: Selector, ids: &[u32], wanted: bool) -> Result<()> {
        if ids.is_empty() {
            self.debug.filter.set(selector, wanted);
            return Ok(());
        }
        ensure!(
            selector.source.is_some() && selector.topic.is_some() && selector.severity.is_none(),
            InvalidOperation,
            "a list of ids needs one source, one type and the severity GL_DONT_CARE"
        );
        self.debug.filter.0.try_reserve(ids.len())?;
        for &id in ids {
            self.debug.filter.set(Selector { id: Some(id), ..selector }, wanted);
        }
        Ok(())
    }

    pub fn push_debug_group(&mut self, source: MessageSource, id: u32, text: &[u8]) -> Result<()> {
        let limit = limits::DEBUG_GROUP_DEPTH;
        ensure!(self.debug.groups.len() + 1 < limit, StackOverflow, "the stack already holds its {limit} groups");
        tepui_base::memory::check_room(size_of_val(&self.debug.filter.0[..]))?;
        let message =
            Message { source, topic: MessageType::PushGroup, id, severity: Severity::Notification, text: text.into() };
        self.debug.groups.push((message.clone(), self.debug.filter.clone()));
        self.send_message(message);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> Result<()> {
        let (message, filter) = self.debug.groups.pop().ok_or_else(|| gl_error!(StackUnderflow, "no group is open"))?;
        self.debug.filter = filter;
        self.send_message(Message { topic: MessageType::PopGroup, ..message });
        Ok(())
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let debug = &context.debug;
    queries!(context, pname, {
        DEBUG_LOGGED_MESSAGES => debug.log.len(),
        DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => debug.log.front().map_or(0, |message| message.text.len() + 1),
        DEBUG_GROUP_STACK_DEPTH => debug.groups.len() + 1,
    })
}
