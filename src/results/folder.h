/* The folder of a command's results: whose it is, and what may be replaced in it. */
#ifndef RESULTS_FOLDER_H
#define RESULTS_FOLDER_H

#include "base/sha256.h"
#include "results/message_log.h"
#include "simulation/case.h"
#include "simulation/fingerprint.h"

typedef struct {
    Scope *scope;
    const char *path;
    const Case *source;
    const char *command; /* such as "converge --space 4" */
    bool overwrite, resume;
    const MessageLog *warnings; /* of the command so far */

    /* Once it is claimed. */
    bool claimed;
    Fingerprint fingerprint;
    Digest request; /* of the version, the command and the whole fingerprint */
    Digest model;   /* of the command and the fingerprint of the model */
    bool continues; /* it has a checkpoint, which is to be resumed */
} Folder;

#define SUMMARY_NAME "summary.json"

/* The patterns of every file that a command may write, up to a NULL. */
extern const char *const result_names[];

/* Makes the folder, locks it until its scope ends, and removes the earlier results unless they are
 * to be continued. Rejects it, with nothing changed, if it holds what the user may want to keep.
 * A second call does nothing. */
void folder_claim(Folder *folder);
const char *folder_file(Scope *scope, const Folder *folder, const char *name);
/* The names in the folder that fit a pattern, in order. */
TextList folder_names(Scope *scope, const Folder *folder, const char *pattern);
/* Gives back the room that the claim set aside, so that a full disk can still be reported. */
void folder_release_room(const Folder *folder);

#endif
