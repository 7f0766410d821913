#!/usr/bin/env node
import "@ovm-ts/cli/main";
