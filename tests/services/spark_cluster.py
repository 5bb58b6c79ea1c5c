"""A standalone Spark master and two worker processes, on loopback, that can use the local S3."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from scripts.cassandra import HOST, free_ports
from scripts.maven import classpath
from tests.needs import require
from thence._engines.spark import has_jdk

HADOOP_AWS = "org.apache.hadoop:hadoop-aws:3.5.0"

# Every task of the DAG starts a driver and executors that live for seconds.
_SHORT_LIVED = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xms256m "
    "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)
_LOGGING = """
rootLogger.level = info
rootLogger.appenderRef.out.ref = out
appender.out.type = Console
appender.out.name = out
appender.out.target = SYSTEM_ERR
appender.out.layout.type = PatternLayout
appender.out.layout.pattern = %d{HH:mm:ss} %p %c{1}: %m%n%ex
"""


class Daemon:
    """A master or a worker, in a process group with all that it starts."""

    def __init__(self, folder, environment, kind, *arguments):
        import pyspark

        folder.mkdir()
        self.folder = folder
        port, page_port = map(str, free_ports(2))
        self.url = f"spark://{HOST}:{port}"
        command = [Path(pyspark.__file__).parent / "bin/spark-class", kind]
        command += ["--host", HOST, "--port", port, "--webui-port", page_port, *arguments]
        with (folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def executor_log(self, application):
        """What this worker's executors have logged for applications with a name like this."""
        launched = re.findall(rf"launch executor (\S+) for {application}", self.log)
        logs = (self.folder / executor / "stderr" for executor in launched)
        return "".join(log.read_text() for log in logs if log.exists())

    def wait_for(self, words):
        deadline = time.monotonic() + 300
        while words not in self.log:
            assert self.process.poll() is None and time.monotonic() < deadline, self.log
            time.sleep(0.2)

    def kill(self):
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


class Cluster:
    def __init__(self, folder, s3_environment, stack):
        self.environment = {
            **s3_environment,
            "PYSPARK_PYTHON": sys.executable,
            "SPARK_CONF_DIR": str(folder),
            "SPARK_LOCAL_DIRS": str(folder / "scratch"),
            "SPARK_LOCAL_HOSTNAME": HOST,
            "SPARK_LOCAL_IP": HOST,  # The web pages bind it too.
        }
        """What `spark-submit` needs."""
        settings = _settings(s3_environment)
        lines = (f"{name} {value}\n" for name, value in settings.items())
        (folder / "spark-defaults.conf").write_text("".join(lines))
        (folder / "log4j2.properties").write_text(_LOGGING)
        inherited = {name: v for name, v in os.environ.items() if not name.startswith("AWS_")}
        environment = inherited | self.environment | {"SPARK_DAEMON_JAVA_OPTS": _SHORT_LIVED}

        def start(name, kind, *arguments):
            daemon = Daemon(
                folder / name, environment, f"org.apache.spark.deploy.{kind}", *arguments
            )
            stack.callback(daemon.kill)
            return daemon

        self.master = start("master", "master.Master")
        self.master.wait_for("ALIVE")
        share = ("--cores", "1", "--memory", "2g", self.master.url)
        self.workers = [
            start(name, "worker.Worker", "--work-dir", folder / name, *share)
            for name in ("first", "second")
        ]
        for worker in self.workers:
            worker.wait_for("Successfully registered")


def _settings(s3_environment):
    jars = os.pathsep.join(map(str, classpath(HADOOP_AWS)))
    return {
        "spark.driver.bindAddress": HOST,
        "spark.driver.host": HOST,
        "spark.driver.extraClassPath": jars,
        "spark.driver.extraJavaOptions": _SHORT_LIVED,
        "spark.executor.extraClassPath": jars,
        "spark.executor.extraJavaOptions": _SHORT_LIVED,
        "spark.hadoop.fs.s3a.aws.credentials.provider": (
            "software.amazon.awssdk.auth.credentials.EnvironmentVariableCredentialsProvider"
        ),
        "spark.hadoop.fs.s3a.endpoint": s3_environment["AWS_ENDPOINT_URL"],
        "spark.hadoop.fs.s3a.endpoint.region": s3_environment["AWS_REGION"],
        "spark.master.rest.enabled": "false",
        "spark.sql.artifact.isolation.enabled": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.ui.enabled": "false",
    }


@pytest.fixture(scope="module")
def spark_cluster(tmp_path_factory, s3_environment):
    require(has_jdk() and shutil.which("mvn"), "Maven and a JDK")
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("spark"), s3_environment, stack)
