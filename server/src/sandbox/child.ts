import { serveSession } from '../../../session/src/serve';
import { openSandbox } from './relay';

serveSession(openSandbox);
