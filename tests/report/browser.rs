//! Headless Chromium, driven through its debugging pipe. No socket is opened.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A browser that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(180);
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
];

pub struct Browser {
    process: Child,
    commands: ChildStdin,
    replies: Receiver<Value>,
    sent: u64,
    session: Option<Value>,
    events: Vec<Value>,
    address: String,
    home: TempDir,
}

fn find_chromium() -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let candidates = ["chromium", "chromium-browser"].map(|name| folders.iter().map(move |folder| folder.join(name)));
    candidates.into_iter().flatten().find(|path| path.is_file())
}

impl Browser {
    /// `None`, and a line that says so, if there is no browser.
    pub fn start() -> Option<Self> {
        let Some(chromium) = find_chromium() else {
            assert!(env::var_os("NATAL_REQUIRE_BROWSER").is_none(), "chromium is not on the PATH");
            // `eprintln!` would be captured, and hidden for a test that passes.
            let test = thread::current().name().unwrap_or("a test").to_owned();
            _ = writeln!(std::io::stderr(), "SKIPPED the browser in {test}: chromium is not on the PATH");
            return None;
        };
        let home = TempDir::new().unwrap();
        let is_root = home.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >&2"#])
            .arg(chromium)
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", home.path().join("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(home.path().join("log")).unwrap())
            .spawn()
            .unwrap();
        let (commands, output) = (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, replies) = channel();
        thread::spawn(move || {
            let mut messages = output.split(0).map_while(|bytes| serde_json::from_slice(&bytes.ok()?).ok());
            messages.try_for_each(|message| sender.send(message))
        });
        let (events, address) = (Vec::new(), String::new());
        let mut browser = Self { process, commands, replies, sent: 0, session: None, events, address, home };
        let downloads = json!({"behavior": "allow", "downloadPath": browser.home.path(), "eventsEnabled": true});
        browser.call("Browser.setDownloadBehavior", downloads);
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn receive(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.events.iter().position(&is_awaited) {
            return self.events.remove(at);
        }
        loop {
            let message = self.replies.recv_timeout(PATIENCE).unwrap_or_else(|cause| {
                panic!("chromium: {cause}\n{}", fs::read_to_string(self.home.path().join("log")).unwrap())
            });
            if is_awaited(&message) {
                return message;
            }
            self.events.push(message);
        }
    }

    #[track_caller]
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.sent += 1;
        let id = self.sent;
        let mut command = json!({"id": id, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        // If the browser has died, `receive` tells why.
        _ = self.commands.write_all(format!("{command}\0").as_bytes());
        let mut reply = self.receive(|message| message["id"] == id);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    /// Opens a copy of a folder's report, away from the tables, and adds the functions of `reader.js`.
    #[track_caller]
    pub fn open(&mut self, folder: &Path) {
        let copy = self.home.path().join(format!("report-{}.html", self.sent));
        fs::copy(folder.join("report.html"), &copy).unwrap();
        self.address = format!("file://{}", copy.display());
        self.set_width(1200);
        self.events.clear();
        self.call("Page.navigate", json!({"url": self.address}));
        self.receive(|message| message["method"] == "Page.loadEventFired");
        self.ask(include_str!("reader.js"));
    }

    pub fn set_width(&mut self, width: u32) {
        let screen = json!({"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// The value of a script. By then the page must have logged nothing and asked for nothing but itself.
    #[track_caller]
    pub fn ask(&mut self, script: &str) -> Value {
        let request = json!({"expression": script, "awaitPromise": true, "returnByValue": true, "userGesture": true});
        let mut reply = self.call("Runtime.evaluate", request);
        for event in &self.events {
            match event["method"].as_str().unwrap_or_default() {
                "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => {
                    panic!("the console shows {event:#}")
                }
                "Network.requestWillBeSent" => {
                    let address = event["params"]["request"]["url"].as_str().unwrap();
                    assert!(address == self.address || address.starts_with("data:"), "the page asked for {address}");
                }
                _ => {}
            }
        }
        assert!(reply["exceptionDetails"].is_null(), "{script}\n{:#}", reply["exceptionDetails"]);
        reply["result"]["value"].take()
    }

    /// Waits for a download, and reads it.
    pub fn downloaded(&mut self, name: &str) -> Vec<u8> {
        self.receive(|event| event["method"] == "Browser.downloadProgress" && event["params"]["state"] == "completed");
        fs::read(self.home.path().join(name)).unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        _ = self.commands.write_all(b"{\"id\":0,\"method\":\"Browser.close\"}\0");
        while self.replies.recv_timeout(Duration::from_secs(10)).is_ok() {}
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
