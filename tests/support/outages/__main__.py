import json
import os
import runpy
import sys
from contextlib import ExitStack

from support.outages.site import Site

assert os.getpid() == 1, "start a scenario through run_scenario, which makes its namespaces"
file, name, size = sys.argv[1:]
with ExitStack() as cleanup:
    print(json.dumps(runpy.run_path(file)[name].scenario(Site(cleanup), int(size))))
