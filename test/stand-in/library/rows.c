/* Fetching rows, and moving cursors. */
#include <string.h>
#include "stand-in.h"

static int isLong(const IIAPI_DESCRIPTOR *column) {
  int type = column->ds_dataType;
  return type == 22 || type == 25 || type == 28 || type == 56;
}

static int getDescriptor(void *pointer) {
  IIAPI_GETDESCRPARM *block = pointer;
  Statement *statement = statementAt(block->gd_stmtHandle);
  int early = awaitReply(block, statement);
  if (early >= 0) return early;
  if (statement->state != SENT || statement->isBatch) return fail(block, AP_INVALID_SEQUENCE);
  Reply *reply = statement->replies[0];
  if (!reply->columnCount) return conclude(block, statement, ST_NO_DATA);
  for (int index = 0; index < reply->columnCount; index++) {
    if (isLong(&reply->columns[index])) reply->columns[index].ds_length = segmentLength;
  }
  block->gd_descriptorCount = reply->columnCount;
  block->gd_descriptor = reply->columns;
  statement->state = ROWS;
  return succeed(block);
}

void IIapi_getDescriptor(IIAPI_GETDESCRPARM *block) {
  begin(block, block->gd_stmtHandle == &eventHandle ? describeEvent : getDescriptor);
}

/* Gives 1 if the value has more segments. */
static int loadSegment(Statement *statement, const IIAPI_DESCRIPTOR *column, Bytes cell, IIAPI_DATAVALUE *value) {
  int length = cell.length - statement->offset;
  if (length > segmentLength - 2) length = segmentLength - 2;
  uint16_t count = column->ds_dataType == 28 ? length / 2 : length;
  memcpy(value->dv_value, &count, 2);
  memcpy((char *)value->dv_value + 2, cell.bytes + statement->offset, length);
  value->dv_length = length + 2;
  statement->offset += length;
  return statement->offset < cell.length;
}

static int getColumns(void *pointer) {
  IIAPI_GETCOLPARM *block = pointer;
  Statement *statement = statementAt(block->gc_stmtHandle);
  block->gc_rowsReturned = block->gc_moreSegments = 0;
  int early = awaitReply(block, statement);
  if (early >= 0) return early;
  if (statement->state == DONE) return complete(block, ST_NO_DATA);
  const Reply *reply = statement->replies[0];
  int wholeRows = statement->column == 0 && block->gc_columnCount == reply->columnCount;
  if (statement->state != ROWS || block->gc_rowCount < 1 || (block->gc_rowCount > 1 && !wholeRows) ||
      statement->column + block->gc_columnCount > reply->columnCount) {
    return fail(block, AP_INVALID_SEQUENCE);
  }
  if (reply->cut && statement->column > 0) statement->row = reply->rows;
  IIAPI_DATAVALUE *value = block->gc_columnData;
  while (block->gc_rowsReturned < block->gc_rowCount && statement->row < reply->rows) {
    if (reply->fault && statement->row >= reply->faultAfterRows) {
      // The rows of a call that never completes are of no use, so it can start again.
      return suffer(block, reply);
    }
    const Bytes *cells = reply->cells + statement->row * reply->columnCount % reply->cellCount;
    for (int left = block->gc_columnCount; left > 0; left--, value++) {
      const IIAPI_DESCRIPTOR *column = &reply->columns[statement->column];
      Bytes cell = cells[statement->column];
      value->dv_null = cell.length < 0;
      if (!value->dv_null && !isLong(column)) memcpy(value->dv_value, cell.bytes, value->dv_length = cell.length);
      else if (!value->dv_null && loadSegment(statement, column, cell, value)) {
        if ((block->gc_moreSegments = left == 1 && block->gc_rowCount == 1)) break;
        addOwnMessage(GE_WARNING, AP_SEGMENT_DISCARDED);
      }
      statement->offset = 0;
      statement->column++;
    }
    block->gc_rowsReturned++;
    if (statement->column == reply->columnCount) statement->column = 0, statement->row++, statement->fetched++;
  }
  if (block->gc_rowsReturned == block->gc_rowCount) return succeed(block);
  int status = block->gc_rowsReturned ? ST_SUCCESS : ST_NO_DATA;
  if (statement->type != QT_OPEN) return conclude(block, statement, status);
  statement->row = reply->rows + 1;
  return complete(block, status);
}

void IIapi_getColumns(IIAPI_GETCOLPARM *block) {
  begin(block, block->gc_stmtHandle == &eventHandle ? fetchEvent : getColumns);
}

/* Leaves the cursor just before the row asked for, where Ingres leaves it when no row is fetched. */
static int moveTo(void *block, void *handle, int reference, long offset) {
  Statement *statement = statementAt(handle);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  if (statement->type != QT_OPEN || statement->state != ROWS) return fail(block, AP_INVALID_SEQUENCE);
  long rows = statement->replies[0]->rows;
  long wanted = offset + (reference == 1 ? 0 : reference == 2 ? rows + 1 : statement->row);
  statement->row = wanted < 1 ? 0 : wanted > rows ? rows + 1 : wanted - 1;
  return succeed(block);
}

static int position(void *pointer) {
  IIAPI_POSPARM *block = pointer;
  return moveTo(block, block->po_stmtHandle, block->po_reference, block->po_offset);
}
void IIapi_position(IIAPI_POSPARM *block) { begin(block, position); }

static int scroll(void *pointer) {
  IIAPI_SCROLLPARM *block = pointer;
  int reference = block->sl_orientation == 9 ? 3 : block->sl_offset < 0 ? 2 : 1;
  return moveTo(block, block->sl_stmtHandle, reference, block->sl_offset);
}
void IIapi_scroll(IIAPI_SCROLLPARM *block) { begin(block, scroll); }

/* COPY is tested on a real server only. */
static int refuseCopy(void *block) { return fail(block, AP_INVALID_SEQUENCE); }
void IIapi_getCopyMap(void *block) { begin(block, refuseCopy); }
void IIapi_putColumns(void *block) { begin(block, refuseCopy); }
