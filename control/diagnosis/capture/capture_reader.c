#include "control/diagnosis/capture/capture_reader.h"

#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/dissection.h"
#include "control/diagnosis/capture/frame_merge.h"

enum capture_result capture_read(struct capture_paths paths, captured_fn *take, void *context,
				 struct capture_totals *totals, struct sentence *why)
{
	struct dissection *dissection;
	const struct frame *frame;
	struct frame_merge merge;
	const char *path;

	if (!frame_merge_open(&merge, paths, link_type_is_known, totals, why)) {
		frame_merge_close(&merge);
		return CAPTURE_UNREADABLE;
	}
	dissection = dissection_create(take, context, totals);
	while ((frame = frame_merge_next(&merge, &path)))
		dissection_add(dissection, frame, path);
	dissection_finish(dissection);
	frame_merge_close(&merge);
	return why->text[0] ? CAPTURE_DAMAGED : CAPTURE_READ;
}

bool captured_parse(const struct captured *captured, enum domain domain, struct msu *msu)
{
	struct m3ua_address address;

	if (captured->m3ua)
		return m3ua_parse_data(msu, &address, domain, captured->bytes) == M3UA_OK;
	return mtp3_parse(msu, domain, captured->bytes);
}
