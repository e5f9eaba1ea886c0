//! Drives headless Chromium on a local file, through the DevTools protocol on a pair of pipes.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Result, files, process};

/// With these it neither needs a display nor reaches for the network.
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1400,900 --remote-debugging-pipe";

pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Value,
    /// The exceptions that pages did not catch, what they logged, and every address that they asked for.
    pub events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    /// `chromium` must be on the path; `scripts/setup browser` installs it.
    pub fn start() -> Result<Browser> {
        let profile = files::scratch_folder()?;
        let is_root = fs::metadata(profile.path()).map_err(files::about(profile.path()))?.uid() == 0;
        let mut command = process::limited("sh");
        // Chromium reads commands from descriptor 3, and answers on 4.
        command
            .args(["-c", "exec chromium \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", "sh"])
            .args(FLAGS.split(' '))
            // As root it refuses to start with its sandbox.
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()));
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.map_err(|error| format!("cannot start Chromium: {error}"))?;
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut browser =
            Browser { child, replies, session: Value::Null, events: Vec::new(), _profile: profile };
        let target = browser.send("Target.createTarget", json!({"url": "about:blank"}))?;
        let attached = browser
            .send("Target.attachToTarget", json!({"targetId": target["targetId"], "flatten": true}))?;
        browser.session = attached["sessionId"].clone();
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.send(&format!("{domain}.enable"), json!({}))?;
        }
        Ok(browser)
    }

    /// Returns when the page has loaded.
    pub fn open(&mut self, page: &Path) -> Result<()> {
        self.events.clear();
        self.send("Page.navigate", json!({"url": format!("file://{}", page.display())}))?;
        while self.events.iter().all(|event| event["method"] != "Page.loadEventFired") {
            let event = self.receive()?;
            self.events.push(event);
        }
        Ok(())
    }

    /// The value of a JavaScript expression, once it is settled if it is a promise.
    pub fn evaluate(&mut self, expression: &str) -> Result<Value> {
        let request = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let reply = self.send("Runtime.evaluate", request)?;
        match reply.get("exceptionDetails") {
            Some(details) => Err(format!("{expression}\nthrew {}", details["exception"]["description"])),
            None => Ok(reply["result"]["value"].clone()),
        }
    }

    /// `key` is as `KeyboardEvent.key` gives it.
    pub fn press(&mut self, key: &str) -> Result<()> {
        let text = if key.chars().count() == 1 { key } else { "" };
        self.send("Input.dispatchKeyEvent", json!({"type": "keyDown", "key": key, "text": text}))?;
        self.send("Input.dispatchKeyEvent", json!({"type": "keyUp", "key": key})).map(drop)
    }

    /// Clicks in the middle of the element that a JavaScript expression gives.
    pub fn click(&mut self, element: &str) -> Result<()> {
        let middle = format!(
            "(box => [box.x + box.width / 2, box.y + box.height / 2])({element}.getBoundingClientRect())"
        );
        let point = self.evaluate(&middle)?;
        for kind in ["mouseMoved", "mousePressed", "mouseReleased"] {
            let button = if kind == "mouseMoved" { "none" } else { "left" };
            let event =
                json!({"type": kind, "x": point[0], "y": point[1], "button": button, "clickCount": 1});
            self.send("Input.dispatchMouseEvent", event)?;
        }
        Ok(())
    }

    /// Sends a command of the protocol, and waits for its result.
    pub fn send(&mut self, method: &str, parameters: Value) -> Result<Value> {
        let mut message = json!({"id": 1, "method": method, "params": parameters});
        if !self.session.is_null() {
            message["sessionId"] = self.session.clone();
        }
        let commands = self.child.stdin.as_mut().expect("it is piped");
        commands
            .write_all(format!("{message}\0").as_bytes())
            .map_err(|error| format!("Chromium: {error}"))?;
        loop {
            let mut reply = self.receive()?;
            match (reply.get("id"), reply.get("error")) {
                (None, _) => self.events.push(reply),
                (_, Some(error)) => return Err(format!("{method}: {error}")),
                _ => return Ok(reply["result"].take()),
            }
        }
    }

    fn receive(&mut self) -> Result<Value> {
        let mut bytes = Vec::new();
        self.replies.read_until(0, &mut bytes).map_err(|error| format!("Chromium: {error}"))?;
        bytes.pop().ok_or("Chromium has ended, or is not installed: `scripts/setup browser` installs it")?;
        serde_json::from_slice(&bytes).map_err(|error| format!("Chromium: {error}"))
    }
}

impl Drop for Browser {
    /// Waiting closes its pipe first, which ends it.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
