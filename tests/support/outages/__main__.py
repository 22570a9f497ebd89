import json
import os
import sys
from contextlib import ExitStack

from support.outages.cases import CASES
from support.outages.site import Site

assert os.getpid() == 1, "start a case through run_case, which makes its namespaces"
with ExitStack() as cleanup:
    print(json.dumps(CASES[sys.argv[1]](Site(cleanup), int(sys.argv[2]))))
