/* The `gsmsmsopts` and `is41smsopts` sections. */
#include "config/services/sections.h"
#include "config/yaml/unused.h"

static const char *const answer_names[] = { "ack", "nack", NULL };
static const char *const delimiter_names[] = { "no", "prern", "postrn", NULL };
static const char *const imsi_format_names[] = { "rn",	    "rndn",    "ccrndn", "dn",
						 "srfimsi", "mccrndn", NULL };
static const char *const node_format_names[] = { "rn",	    "rndn", "ccrndn", "dn",
						 "srfimsi", "none", NULL };
static const char *const address_format_names[] = { "rn", "rndn", "ccrndn", "dn", "srfimsi", NULL };
static const char *const class_names[] = { "intl", "nat", "", "", "", "unknown", "nai", NULL };
static const char *const match_names[] = { "exact", "bestfit", "bypass", NULL };
static const char *const translated_names[] = { "sccpcdpa", "mapbparty", NULL };
static const char *const parameter_names[] = { "digit", "pcssn", NULL };
static const char *const destination_names[] = { "da", "oda", NULL };
static const char *const migration_names[] = { "ne", "is412gsm", NULL };

/* clang-format off */
#define MT_OPTIONS(error, error_help) \
	{ INNER("mtsms", mt, type), CHOICE(sms_type_names), .fallback = "rn", \
	  .help = "What the lookup must find for this node to answer a short message's routing request (SRI-SM " \
		  "or SMSREQ) itself. `rn` needs an RN, `sp` an SP, `sprn` either, `all` any record, and `nonsp` " \
		  "any record without an SP. Other requests are relayed or translated as usual." }, \
	{ .name = "mtsmsackn", MEMBER(OWNER, mt.nack), CHOICE(answer_names), .fallback = "ack", \
	  .help = "How a routing request that meets `mtsmstype` is answered. `ack` gives the routing " \
		  "information, and `nack` refuses the request with `mtsmsnakerr`." }, \
	{ INNER("mtsms", mt, nakerr), INTEGER(0, 255), .fallback = (error), .help = (error_help) }, \
	{ INNER("mtsms", mt, chksrc), SWITCH, \
	  .help = "When on, a routing request is answered only if its calling global title is a `home_smsc` in " \
		  "the database, or it has no calling global title. Other requests are relayed or translated as " \
		  "usual." }, \
	{ INNER("mtsms", mt, dltr), CHOICE(delimiter_names), .fallback = "no", \
	  .help = "Where the delimiter `mtsmsdltrv` goes in the digits of the answer to a routing request: " \
		  "before the RN (`prern`), after the RN (`postrn`) or nowhere (`no`)." }, \
	{ INNER("mtsms", mt, dltrv), DIGITS(1, 5), \
	  .help = "The digits of the delimiter that `mtsmsdltr` puts before or after the RN in the answer to a " \
		  "routing request." }
#define MO_OPTIONS \
	{ .name = "mosmstype", MEMBER(OWNER, mo.portability.nptype), CHOICE(sms_type_names), .fallback = "sprn", \
	  .help = "What the lookup of a short message's destination must find for the NPP action `cdpnnp` to " \
		  "succeed, so that the destination is rewritten. `rn` needs an RN, `sp` an SP, `sprn` either, " \
		  "`all` any record, and `nonsp` any record without an SP." }, \
	{ INNER("mosms", mo, nai), CHOICE(class_names), .fallback = "intl", SYNONYMS({ "natl", "nat" }), \
	  .help = "The nature of address (`fnai`) under which a short message's destination is matched against " \
		  "the NPP rules. With `nai`, a destination is `intl` if the message says so and otherwise " \
		  "`natl`. The other values override what the message says." }, \
	{ INNER("mosms", mo, digmat), CHOICE(match_names), .fallback = "exact", \
	  .help = "How the called global title is compared with the `home_smsc` entities in the database: it " \
		  "must equal one (`exact`), must begin with one (`bestfit`), or is not checked (`bypass`). A " \
		  "short message for any other SMSC is neither ported nor checked for fraud." }, \
	{ INNER("mosms", mo, aclen), INTEGER(0, 8), .fallback = "0", \
	  .help = "The number of digits that the NPP action `accgpn` takes from the sender's number as the area " \
		  "code of a short message's destination. With 0, `sccpopts.aclen` applies." }, \
	{ .name = "mosmsdefrn", MEMBER(OWNER, mo.portability.dfltrn), DIGITS(1, 15), ALIASES("mosmsdefnrn"), \
	  .help = "The routing number that `cdpnnp` gives to a destination in the network itself, unless Service " \
		  "Portability (`sporttype`) gives it one." }, \
	{ INNER("mosms", mo.portability, spfill), SWITCH, \
	  .help = "When on, the formatting action `sp` gives an own subscriber's SP even if `rn` has a value " \
		  "too, from `mosmsdefrn` or Service Portability. When off, `sp` is then empty." }, \
	SPORTTYPE_OPTION(mo.portability)

#define OWNER struct gsmsmsopts
const struct section gsmsmsopts_section = { .options = (const struct setting[]){
	{ INNER("mtsms", mt, np), SWITCH,
	  .help = "When on, G-Port itself answers a SendRoutingInfoForSM (SRI-SM) whose lookup meets "
		  "`mtsmstype`, instead of relaying it." },
	MT_OPTIONS("1",
		"The MAP error code that refuses an SRI-SM when `mtsmsackn` or `mtmmsackn` is `nack`. 1 is "
		"Unknown Subscriber."),
	{ ONE(mtsmsimsi), FORMAT(imsi_format_names), .fallback = "mccrndn",
	  .help = "The digits of the IMSI in the answer to an SRI-SM, cut to 15. The value names the parts in "
		  "order: `mcc` is `gsmopts.defmcc`, `cc` the country code, `rn` the number's RN or SP, and `dn` "
		  "the number, which is national after `cc` or `mcc` and otherwise international. `srfimsi` is "
		  "the IMSI stored with the RN or SP." },
	{ ONE(mtsmsnni), FORMAT(node_format_names), .fallback = "rn",
	  .help = "The digits of the network node number in the answer to an SRI-SM. The value names the parts "
		  "in order: `cc` is the country code, `rn` the number's RN or SP, and `dn` the number, which is "
		  "national after `cc` and otherwise international. `srfimsi` is the IMSI stored with the RN or "
		  "SP, and `none` gives no digits." },
	{ INNER("mtmms", mms, gta), DIGITS(5, 21),
	  .help = "The global title of the MMS centre (MMSC). An SRI-SM with this calling global title is "
		  "answered as `mtmmstype`, `mtmmsackn`, `mtmmsentylen` and `mtmmslen` say, even if `mtsmsnp` is "
		  "off." },
	{ INNER("mtmms", mms, type), CHOICE(sms_type_names), .fallback = "rn",
	  .help = "What the lookup must find for G-Port to answer an SRI-SM from the MMSC (`mtmmsgta`) itself. "
		  "`rn` needs an RN, `sp` an SP, `sprn` either, `all` any record, and `nonsp` any record without "
		  "an SP. Other requests are relayed or translated as usual." },
	{ .name = "mtmmsackn", MEMBER(OWNER, mms.nack), CHOICE(answer_names), .fallback = "ack",
	  .help = "How an SRI-SM from the MMSC (`mtmmsgta`) that meets `mtmmstype` is answered. `ack` gives the "
		  "routing information, and `nack` refuses the request with `mtsmsnakerr`." },
	{ INNER("mtmms", mms, entylen), INTEGER(1, 15),
	  .help = "The most digits of the RN or SP that go into an answer to the MMSC (`mtmmsgta`); the first "
		  "ones are kept. If left out, all are used." },
	{ INNER("mtmms", mms, len), INTEGER(1, 24),
	  .help = "The most digits that the IMSI and the network node number may each have in an answer to the "
		  "MMSC (`mtmmsgta`); the first ones are kept. The IMSI never has more than 15." },
	MO_OPTIONS,
	{ ONE(mosmsfwd), SWITCH,
	  .help = "When on, a short message whose destination was rewritten gets `mosmsgta` as its called global "
		  "title and is translated on that, so that it reaches a different SMSC." },
	{ ONE(mosmsgta), DIGITS(5, 21),
	  .help = "The digits of the called global title that `mosmsfwd` gives to a short message whose "
		  "destination was rewritten. `gtt` must have a translation for them." },
	{ ONE(mosmssa), SWITCH,
	  .help = "When on, a # in a short message's destination begins a sub-address. The sub-address is left "
		  "out of the lookup, and is put back after the rewritten number." },
	{ ONE(mosmstcapseg), SWITCH,
	  .help = "When on, an MO-ForwardSM in a TCAP Continue is served as well as one in a Begin, except that "
		  "`pprelay` never diverts it. When off, it goes on unchanged." },
	{ ONE(mosmsbpartychk), SWITCH,
	  .help = "When on, the NPP action `pprelay` also works in `mosmsgcdpn`: a short message for a prepaid "
		  "subscriber goes to that subscriber's prepaid server, unless it already goes to the sender's." },
	{ .name = "mosmsgttidig", MEMBER(OWNER, translates_destination), CHOICE(translated_names), .fallback = "sccpcdpa",
	  .help = "Which digits route a mobile originated short message. `sccpcdpa` translates the called global "
		  "title as usual. `mapbparty` translates the destination number, as it arrived, in the set "
		  "`mosmsbpartygttset`, and falls back on the called global title if nothing there matches." },
	{ ONE(mosmsbpartygttset),
	  .help = "The `name` of the entry in `gtt` that translates a short message's destination number under "
		  "`mosmsgttidig: mapbparty`." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct is41smsopts
const struct section is41smsopts_section = { .options = (const struct setting[]){
	{ INNER("mtsms", mt, np), BOOLEAN,
	  .help = "When on, A-Port itself answers an SMSRequest (SMSREQ) whose lookup meets `mtsmstype`, instead "
		  "of relaying it. If left out, it is on when any other `mtsms` key of this section is set." },
	MT_OPTIONS("5", "The SMS_AccessDeniedReason value that refuses an SMSREQ when `mtsmsackn` is `nack`."),
	{ .name = "mtsmsparm", MEMBER(OWNER, gives_point_code), CHOICE(parameter_names), .fallback = "digit",
	  .help = "What the SMS_Address in the answer to an SMSREQ holds. `digit` gives the digits that "
		  "`mtsmsdnfmt` builds. `pcssn` gives the point code and SSN of the number's RN or SP, with this "
		  "node's ANSI point code if the RN or SP has no ANSI one." },
	{ ONE(mtsmsdnfmt), FORMAT(address_format_names), .fallback = "rndn",
	  .help = "The digits of the SMS_Address in the answer to an SMSREQ, under `mtsmsparm: digit`. The value "
		  "names the parts in order: `cc` is the country code, `rn` the number's RN or SP, and `dn` the "
		  "number, which is national after `cc` and otherwise international. `srfimsi` is the IMSI "
		  "stored with the RN or SP." },
	{ ONE(mtsmsdigtype), INTEGER(0, 255), .fallback = "6",
	  .help = "The Type of Digits field of the SMS_Address in the answer to an SMSREQ, as ANSI-41 codes it." },
	{ ONE(mtsmsssn), INTEGER(2, 255), .fallback = "6",
	  .help = "The subsystem number in the SMS_Address under `mtsmsparm: pcssn`, when the number's RN or SP "
		  "has no SSN of its own." },
	{ ONE(mtsmsesn), SWITCH,
	  .help = "When on, the answer to an SMSREQ carries an electronic serial number (ESN), made of "
		  "`is41opts.esnmfg` and `is41opts.esnsn`." },
	MO_OPTIONS,
	{ .name = "modaparam", MEMBER(OWNER, original_destination), CHOICE(destination_names), .fallback = "da",
	  .help = "Which parameter of an SMDPP is looked up and rewritten as the destination: "
		  "SMS_DestinationAddress (`da`) or SMS_OriginalDestinationAddress (`oda`)." },
	{ .name = "moigmpfx", MEMBER(OWNER, migration_prefix), CHOICE(migration_names), .fallback = "ne",
	  .help = "What the NPP action `migrate` uses as the RN of a destination that has migrated to GSM "
		  "(portability type 5). `ne` uses the RN or SP of the number's record, and `is412gsm` uses "
		  "`gsmopts.is412gsm`." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void check_terminated(struct loader *loader, const struct section *section,
			     const struct origin *origin, const struct mt_sms_options *options)
{
	if (options->dltr != DELIMITER_NONE && !origin_has(origin, "mtsmsdltrv"))
		loader_error(loader, origin, "mtsmsdltr", "it needs mtsmsdltrv");
	else if (!options->dltrv.len)
		loader_warn_unused(loader, section, origin, "mtsmsdltrv has digits",
				   KEYS("mtsmsdltr"));
	else if (options->dltr == DELIMITER_NONE)
		loader_warn_unused(loader, section, origin, "mtsmsdltr is prern or postrn",
				   KEYS("mtsmsdltrv"));
	if (!options->np)
		loader_warn_unused(loader, section, origin, "mtsmsnp is on",
				   KEYS("mtsmstype", "mtsmsackn", "mtsmschksrc"));
	if (options->np)
		require_country_code(loader, origin, "mtsmsnp", "MT SMS portability");
}

static void check_originated(struct loader *loader, const struct section *section,
			     const struct origin *origin, const struct mo_sms_options *options,
			     enum npp_service_id id)
{
	const struct npp_service *called = &loader->config->npp.services.by_id[id];
	unsigned classes = options->nai == FNAI_INCOMING ? 1U << FNAI_INTL | 1U << FNAI_NATL
							 : 1U << options->nai;

	if (loader->problems->errors)
		return;
	LIST_EACH(rule, called->rules)
		if (!(classes >> rule->fnai & 1))
			loader_warn(loader, &rule->origin, "fnai",
				    "no destination is of this class while mosmsnai is %s",
				    class_names[options->nai]);
	if (!(called->used_actions & SA(CDPNNP)))
		loader_warn_unused(loader, section, origin, "a rule for the destination has cdpnnp",
				   KEYS("mosmstype", "mosmsdefrn", "mosmsspfill", "sporttype"));
	else if (options->portability.nptype == NPTYPE_RN ||
		 options->portability.nptype == NPTYPE_NONSP)
		loader_warn_unused(loader, section, origin, "mosmstype takes in numbers with an SP",
				   KEYS("mosmsdefrn", "mosmsspfill", "sporttype"));
}

static void warn_unused(struct loader *loader, bool used, const char *unless,
			const char *const *keys)
{
	if (!used)
		loader_warn_unused(loader, &gsmsmsopts_section, &loader->config->gsmsmsopts.origin,
				   unless, keys);
}

static void check_gsm_partners(struct loader *loader, const struct gsmsmsopts *options)
{
	const struct npp_service *called = &loader->config->npp.services.by_id[NPP_MOSMSGCDPN];

	warn_unused(loader, options->mt.np || options->mms.gta.len,
		    "mtsmsnp is on or mtmmsgta is set", KEYS("mtsmsimsi", "mtsmsnni", "mtsmsdltr"));
	warn_unused(loader, options->mt.nack || options->mms.nack, "mtsmsackn or mtmmsackn is nack",
		    KEYS("mtsmsnakerr"));
	warn_unused(loader, options->mms.gta.len, "mtmmsgta is set",
		    KEYS("mtmmstype", "mtmmsackn", "mtmmsentylen", "mtmmslen"));
	warn_unused(loader, options->mosmsfwd, "mosmsfwd is on", KEYS("mosmsgta"));
	warn_unused(loader, options->mosmsgta.len, "mosmsgta has digits", KEYS("mosmsfwd"));
	warn_unused(loader, options->translates_destination, "mosmsgttidig is mapbparty",
		    KEYS("mosmsbpartygttset"));
	warn_unused(loader, called->used_actions & SA(PPRELAY), "a rule of mosmsgcdpn has pprelay",
		    KEYS("mosmsbpartychk"));
}

static bool is_translated(const struct config *config, struct digits digits)
{
	LIST_EACH(set, config->gtt)
		if (set->key == KEY_CALLED && digit_matcher_match(&set->matcher, 0, digits))
			return true;
	return false;
}

static void find_destination_set(struct loader *loader, struct gsmsmsopts *options)
{
	const struct origin *origin = &options->origin;

	if (!options->mosmsbpartygttset)
		loader_error(loader, origin, "mosmsgttidig", "it needs mosmsbpartygttset");
	options->destination_set =
		resolve_gtt_set(loader, origin, "mosmsbpartygttset", options->mosmsbpartygttset);
	if (options->destination_set && !options->destination_set->is_plain)
		loader_error(
			loader, origin, "mosmsbpartygttset",
			"that set must have key: called, and translations with a destination and no next, actions or counter");
}

static void compile_gsm_sms(struct loader *loader, struct gsmsmsopts *options)
{
	const struct config *config = loader->config;
	const struct npp_service *called = &config->npp.services.by_id[NPP_MOSMSGCDPN];
	const struct origin *origin = &options->origin;

	check_terminated(loader, &gsmsmsopts_section, origin, &options->mt);
	check_originated(loader, &gsmsmsopts_section, origin, &options->mo, NPP_MOSMSGCDPN);
	if ((options->mt.np || options->mms.gta.len) &&
	    format_uses(&options->mtsmsimsi, FORMAT_MCC) &&
	    !origin_has(&config->gsmopts.origin, "defmcc"))
		loader_error(loader, origin, "mtsmsimsi", "mtsmsimsi mccrndn needs gsmopts.defmcc");
	compile_portability(loader, origin, &options->mo.portability);
	options->mo.portability.own_is41 = true;
	if (options->mosmsfwd && !origin_has(origin, "mosmsgta"))
		loader_error(loader, origin, "mosmsfwd", "it needs mosmsgta");
	if (options->mosmsgta.len && !loader->problems->errors &&
	    !is_translated(config, options->mosmsgta))
		loader_error(loader, origin, "mosmsgta", "gtt has no translation for it");
	if (options->translates_destination)
		find_destination_set(loader, options);
	if ((called->used_actions & SA(PPRELAY)) && !options->mosmsbpartychk)
		loader_warn(loader, &called->origin, NULL,
			    "pprelay does nothing here until gsmsmsopts.mosmsbpartychk is on");
	check_gsm_partners(loader, options);
	options->mosmsfwd &= options->mosmsgta.len > 0;
}

static void compile_is41_sms(struct loader *loader, struct is41smsopts *options)
{
	const struct origin *origin = &options->origin;

	if (origin->node && !origin_has(origin, "mtsmsnp"))
		YAML_EACH(child, origin->node)
			options->mt.np |= child->key &&
					  strncasecmp(child->key, "mtsms", strlen("mtsms")) == 0;
	check_terminated(loader, &is41smsopts_section, origin, &options->mt);
	check_originated(loader, &is41smsopts_section, origin, &options->mo, NPP_MOSMSICDPN);
	compile_portability(loader, origin, &options->mo.portability);
	if (options->migration_prefix && !origin_has(&loader->config->gsmopts.origin, "is412gsm"))
		loader_error(loader, origin, "moigmpfx", "it needs gsmopts.is412gsm");
}

void compile_sms(struct loader *loader)
{
	compile_gsm_sms(loader, &loader->config->gsmsmsopts);
	compile_is41_sms(loader, &loader->config->is41smsopts);
}
