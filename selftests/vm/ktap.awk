# SPDX-License-Identifier: GPL-2.0-only
# Judges one test file's KTAP output. Appends "PASSED FAILED SKIPPED FILE" to the file "tally".

{ text = text "    " $0 "\n" }

/^1\.\.[0-9]+/ { plan = substr($1, 4) + 0; planned = 1 }
/^not ok / { failed++ }
/^(ok |1\.\.0 ).*# SKIP/ { skips = skips "    " $0 "\n" }
/^ok / { if (/# SKIP/) skipped++; else passed++ }

END {
	ran = passed + failed + skipped
	if (!fault) {
		if (status == 4 && !ran)
			skipped = 1
		else if (!planned)
			fault = "no plan"
		else if (plan != ran || !ran)
			fault = "planned " plan " cases and ran " ran
		else if (status != 0 && !failed && !(status == 4 && skipped))
			fault = "exit status " status
	}
	if (fault)
		failed++
	printf "%s %s: %d passed", failed ? "FAIL" : passed ? "ok  " : "skip", file, passed
	if (failed)
		printf ", %d failed", failed
	if (skipped)
		printf ", %d skipped", skipped
	printf " (%d s)%s\n%s", seconds, fault ? ": " fault : "", failed || verbose ? text : skips
	print passed + 0, failed + 0, skipped + 0, file >>tally
}
