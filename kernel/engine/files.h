/* Files that are written whole or not at all: each is made under a hidden name, and all of one owner get
 * their names together. */
#ifndef KERNEL_ENGINE_FILES_H
#define KERNEL_ENGINE_FILES_H

#include <camber/error.h>
#include <stdio.h>

bool make_folders(const char *path, cmb_error *error);
FILE *file_stage(const void *owner, const char *path, cmb_error *error);
bool file_close(FILE *file, cmb_error *error);
bool files_commit(const void *owner, cmb_error *error);
void files_discard(const void *owner);
void files_forget(void);     /* in a child process, as they are its parent's */
void files_unlink_all(void); /* safe in a signal handler */

#endif
