"""A one-node SLURM on loopback, for as long as a test needs it."""

import fcntl
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
from support.projects import wait_until

# Jobs do not see SLURM_CONF, so the file must be at its default place.
CONFIGURATION = Path("/etc/slurm/slurm.conf")
OTHER_PLACES = ("/etc/slurm-llnl/slurm.conf", "/usr/local/etc/slurm.conf", "/run/slurm/conf")
MARK = "# Written by polioflow's cluster test, which removes it when it ends."
SETTINGS = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MinJobAge=3600
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=ALL Default=YES State=UP
"""


class Refusal(Exception):
    """This computer is no place for the test."""


@contextmanager
def own_slurm():
    refuse_another_slurm(CONFIGURATION)
    if missing := [name for name in ("munged", "slurmctld", "slurmd") if not shutil.which(name)]:
        raise Refusal(f"{missing[0]} is missing; install slurmctld, slurmd, slurm-client and munge")
    if os.geteuid() != 0:
        raise Refusal(f"only root can write {CONFIGURATION} and start SLURM")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        stack.enter_context(_configured(folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        munge = ["munged", "--foreground", f"--socket={folder}/munge.socket", *files]
        stack.enter_context(_running(munge))
        wait_until((folder / "munge.socket").exists, patience=60)
        stack.enter_context(_running(["slurmctld", "-D"]))
        stack.enter_context(_running(["slurmd", "-D"]))
        wait_until(lambda: ask("sinfo", "--noheader", "--format=%t") == ["idle"], patience=60)
        stack.callback(_cancel_jobs)
        yield


def refuse_another_slurm(configuration):
    signs = [name for name in ("SLURM_CONF", "SLURM_CONF_SERVER") if name in os.environ]
    signs += [place for place in OTHER_PLACES if Path(place).exists()]
    if os.path.lexists(configuration) and not _left_by_a_killed_test(configuration):
        signs.append(configuration)
    names = {process.info["name"] for process in psutil.process_iter(["name"])}
    signs += [f"a running {name}" for name in ("slurmctld", "slurmd", "sackd") if name in names]
    if signs:
        raise Refusal(f"this computer has a SLURM already ({signs[0]}); the test leaves it alone")


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()


def _left_by_a_killed_test(configuration):
    try:
        with configuration.open() as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return file.readline().strip() == MARK
    except OSError:
        return False


@contextmanager
def _configured(folder):
    with (
        socket.create_server(("127.0.0.1", 0)) as one,
        socket.create_server(("127.0.0.1", 0)) as two,
    ):
        ports = {"controller_port": one.getsockname()[1], "node_port": two.getsockname()[1]}
    host = socket.gethostname().partition(".")[0]
    with CONFIGURATION.open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX)
            print(MARK + SETTINGS.format(host=host, folder=folder, **ports), file=file, flush=True)
            yield
        finally:
            CONFIGURATION.unlink()


@contextmanager
def _running(command):
    # With the signal, a daemon ends even if the test is killed.
    daemon = subprocess.Popen(["setpriv", "--pdeathsig", "TERM", *command])
    try:
        yield
    finally:
        daemon.terminate()
        try:
            daemon.wait(20)
        except subprocess.TimeoutExpired:
            daemon.kill()
            daemon.wait()


def _cancel_jobs():
    ask("scancel", "--partition=test")
    wait_until(lambda: not ask("squeue", "--noheader"), patience=60)
