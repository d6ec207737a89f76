/** The functions of OpenAPI that the bridge calls, without their prefix IIapi_, and the block that each takes. */
import * as blocks from './control-blocks';
import type { KindsOf } from './struct';

/** These complete later, and report in their generic block. */
export const asynchronous = {
  abort: blocks.IIAPI_ABORTPARM,
  autocommit: blocks.IIAPI_AUTOPARM,
  batch: blocks.IIAPI_BATCHPARM,
  cancel: blocks.IIAPI_CANCELPARM,
  catchEvent: blocks.IIAPI_CATCHEVENTPARM,
  close: blocks.IIAPI_CLOSEPARM,
  commit: blocks.IIAPI_COMMITPARM,
  connect: blocks.IIAPI_CONNPARM,
  disconnect: blocks.IIAPI_DISCONNPARM,
  getColumns: blocks.IIAPI_GETCOLPARM,
  getCopyMap: blocks.IIAPI_GETCOPYMAPPARM,
  getDescriptor: blocks.IIAPI_GETDESCRPARM,
  getEvent: blocks.IIAPI_GETEVENTPARM,
  getQueryInfo: blocks.IIAPI_GETQINFOPARM,
  position: blocks.IIAPI_POSPARM,
  putColumns: blocks.IIAPI_PUTCOLPARM,
  putParms: blocks.IIAPI_PUTPARMPARM,
  query: blocks.IIAPI_QUERYPARM,
  rollback: blocks.IIAPI_ROLLBACKPARM,
  savePoint: blocks.IIAPI_SAVEPTPARM,
  scroll: blocks.IIAPI_SCROLLPARM,
  setConnectParam: blocks.IIAPI_SETCONPRMPARM,
  setDescriptor: blocks.IIAPI_SETDESCRPARM,
};

/** These report at once, in a status member of their own. */
export const synchronous = {
  getErrorInfo: blocks.IIAPI_GETEINFOPARM,
  initialize: blocks.IIAPI_INITPARM,
  releaseEnv: blocks.IIAPI_RELENVPARM,
  setEnvParam: blocks.IIAPI_SETENVPRMPARM,
  terminate: blocks.IIAPI_TERMPARM,
  wait: blocks.IIAPI_WAITPARM,
};

export const functions = { ...asynchronous, ...synchronous };

export type AsynchronousName = keyof typeof asynchronous;
export type SynchronousName = keyof typeof synchronous;
export type FunctionName = keyof typeof functions;
export type KindsFor<Name extends FunctionName> = KindsOf<(typeof functions)[Name]>;
