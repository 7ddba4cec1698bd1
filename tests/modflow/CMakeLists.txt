sdhdg_add_pytest(modflow . -k "not test_libmf6_")
# It needs SDHDG_LIBMF6, the path to MODFLOW 6's library, and is skipped without it.
sdhdg_add_pytest(modflow.libmf6 . -k test_libmf6_)
