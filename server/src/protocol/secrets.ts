/** The words near which a value may be a password or a key. Such a value is never stored. */
export const secretWords = /passw|passphrase|pwd|secret|credential|access_key|access_token|aes_(en|de)crypt/i;
