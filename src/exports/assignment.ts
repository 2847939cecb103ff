export { type AssignmentData, readAssignment } from '../formats/qaplib.js';
