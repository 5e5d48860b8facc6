"""`python -m portal.jobs JOB` runs one job."""

import gc

if __name__ == "__main__":
    gc.disable()  # what is imported stays for good, so looking for garbage in it only delays the search
    from portal.jobs.process import main

    gc.freeze()
    gc.enable()
    main()
