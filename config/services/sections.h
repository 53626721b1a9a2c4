/* The sections of the services. */
#pragma once

#include "config/gtt/sections.h"

extern const struct section gsmopts_section;
extern const struct section ttropts_section;
extern const struct section idpr_lists_section;
extern const struct section atinpqopts_section;
extern const struct section inpopts_section;
extern const struct section ainpopts_section;
extern const struct section is41opts_section;
extern const struct section tatropts_section;
extern const struct section iar_lists_section;
extern const struct section npp_section;
extern const struct section action_set_section;
extern const struct section ppsopts_section;
extern const struct section idps_lists_section;
extern const struct section gsmsmsopts_section;
extern const struct section is41smsopts_section;

/* The steps after binding, in their order. Each checks and compiles one part. */
void compile_action_sets(struct loader *loader);
void compile_npp(struct loader *loader);
void compile_prepaid(struct loader *loader);
void compile_idpr(struct loader *loader);
void compile_gsm(struct loader *loader);
void compile_sms(struct loader *loader);
void compile_atinp(struct loader *loader);
void compile_inp(struct loader *loader);
void compile_is41(struct loader *loader);

/* These warn of options that have no effect. They run only on a file without errors. */
void warn_of_aport(struct loader *loader);
void warn_of_atinp(struct loader *loader);
void warn_of_npp(struct loader *loader);
void warn_of_idpr(struct loader *loader);
void warn_of_portability(struct loader *loader);
void warn_of_escape_codes(struct loader *loader, const struct origin *origin, struct digits iec,
			  struct digits nec);

void compile_portability(struct loader *loader, const struct origin *origin,
			 struct portability_options *options);
void require_country_code(struct loader *loader, const struct origin *origin, const char *key,
			  const char *who);
