//! Drives voxscope through a real `sshd` on a loopback port, with keys of its own.

#[path = "support/terminal.rs"]
mod terminal;

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use terminal::Terminal;
use voxscope::demo::vxl::Landscape;
use voxscope::model::Rgb;

const VOXSCOPE: &str = env!("CARGO_BIN_EXE_voxscope");

struct Server {
    process: Child,
    folder: TempDir,
    port: u16,
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name).display().to_string();
        for key in ["host", "user"] {
            assert!(
                Command::new("ssh-keygen")
                    .args(["-q", "-t", "ed25519", "-N", "", "-f", &at(key)])
                    .status()
                    .unwrap()
                    .success()
            );
        }
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let settings = format!(
            "ListenAddress 127.0.0.1:{port}\nHostKey {}\nAuthorizedKeysFile {}\nPidFile none\nStrictModes no\nUsePAM yes\n\
             PasswordAuthentication no\nKbdInteractiveAuthentication no\nDisableForwarding yes\nPrintMotd no\n",
            at("host"),
            at("user.pub"),
        );
        fs::write(at("sshd_config"), settings).unwrap();
        fs::write(at("known_hosts"), format!("[127.0.0.1]:{port} {}", fs::read_to_string(at("host.pub")).unwrap()))
            .unwrap();
        fs::write(at("map.vxl"), Landscape::flat(512, 60).encode()).unwrap();
        // sshd insists on this folder when it runs as root, and does not need it otherwise.
        let _ = fs::create_dir_all("/run/sshd");
        let process = Command::new("/usr/sbin/sshd")
            .args(["-D", "-f", &at("sshd_config")])
            .stdin(Stdio::null())
            .spawn()
            .expect("openssh-server is installed");
        let server = Self { process, folder, port };
        eventually("sshd", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        server
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn client_arguments(&self, terminal_flag: &str, remote: &str) -> Vec<String> {
        let (key, known) = (
            self.file("user").display().to_string(),
            format!("UserKnownHostsFile={}", self.file("known_hosts").display()),
        );
        let (port, remote) = (self.port.to_string(), format!("cd '{}' && {remote}", self.folder.path().display()));
        [
            terminal_flag,
            "-F",
            "none",
            "-i",
            &key,
            "-o",
            &known,
            "-o",
            "BatchMode=yes",
            "-p",
            &port,
            "127.0.0.1",
            &remote,
        ]
        .map(str::to_owned)
        .to_vec()
    }

    fn open(&self, environment: &str) -> Terminal {
        let mut command = terminal::command("ssh", &[]);
        command.args(self.client_arguments(
            "-tt",
            &format!("echo $$ > pid && exec env {environment} '{VOXSCOPE}' map.vxl --at 7,9"),
        ));
        let mut terminal = Terminal::start(command);
        terminal.wait_for("no problems");
        terminal
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}

#[test]
fn open_step_reload_resize_and_copy() {
    let server = Server::start();
    let mut terminal = server.open("LC_ALL=C.UTF-8");
    terminal.press(".");
    terminal.wait_for("/rows/9/8");
    let mut map = Landscape::flat(512, 60);
    map.fill([8..9, 9..10, 58..60], Some(Rgb([200, 0, 0])));
    fs::write(server.file("map.vxl"), map.encode()).unwrap();
    terminal.wait_for("* 2 voxels added");
    terminal.resize(80, 24);
    terminal.wait_until("hints on the last of 24 lines", |terminal| {
        terminal.screen().lines().nth(23).is_some_and(|line| line.contains("q quit"))
    });
    terminal.press("y");
    terminal.wait_until("the path in OSC 52", |terminal| terminal.has_written("\x1b]52;c;L3Jvd3MvOS84"));
    terminal.press("q");
    assert!(terminal.finish().success());
}

#[test]
fn a_killed_client_leaves_no_process_behind() {
    let server = Server::start();
    let terminal = server.open("");
    let status = format!("/proc/{}/status", fs::read_to_string(server.file("pid")).unwrap().trim());
    let is_alive = || fs::read_to_string(&status).is_ok_and(|status| !status.contains("zombie"));
    assert!(is_alive());
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -KILL {}", terminal.child.process_id().unwrap())])
            .status()
            .unwrap()
            .success()
    );
    eventually("the end of voxscope", || !is_alive());
}

#[test]
fn an_old_terminal_gets_ascii_and_no_colour() {
    let server = Server::start();
    let terminal = server.open("TERM=vt100 LC_ALL=C");
    assert!(terminal.output.is_ascii() && !terminal.has_written("38;") && terminal.screen().contains("Column 7,9"));
}

#[test]
fn check_without_a_terminal_prints_plain_text() {
    let server = Server::start();
    let output = Command::new("ssh")
        .args(server.client_arguments("-T", &format!("'{VOXSCOPE}' check map.vxl")))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stdout.starts_with(b"map.vxl: no problems") && !output.stdout.contains(&0x1b)
    );
}
