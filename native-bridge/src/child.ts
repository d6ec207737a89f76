/** The process that holds one connection to Ingres. */
import { serveSession } from '../../session/src/serve';
import { openIngres } from './connect';

serveSession(openIngres);
