"""On the path, this takes from every Python process what Windows lacks: fork, most signals, and pynauty."""

import os
import signal
import subprocess
import sys

for name in ("fork", "forkpty", "killpg", "setsid", "getpgid", "wait4", "register_at_fork"):
    vars(os).pop(name, None)
for name in ("SIGKILL", "SIGALRM", "SIGHUP", "SIGPIPE", "SIGXFSZ", "alarm", "setitimer", "pthread_sigmask"):
    vars(signal).pop(name, None)
for name in ("resource", "fcntl", "pynauty"):
    sys.modules[name] = None
subprocess.Popen.kill = subprocess.Popen.terminate  # as on Windows
